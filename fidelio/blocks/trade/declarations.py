"""The results and instruments of trade."""

from fidelio.registry import FRACTION, INDEX, MONEY, REAL, Instrument, Variable

FLOW = ("region", "partner", "product")

VARIABLES = (
    Variable("macro", "tariff_revenue", MONEY, "Tariffs beyond those of the base year, which are "
             "among the product taxes.", kind="balance"),
    Variable("macro", "border_carbon_revenue", MONEY, "Revenue of the border carbon adjustment.",
             kind="balance"),
    Variable("macro", "exchange_rate", INDEX, "The value of the region's currency. Multiply by "
             "it to compare money across regions.", "XRate", "81", weight="gdp"),
    Variable("product", "imports", MONEY, "Imports, CIF and before duties.", "Mtot", "79"),
    Variable("product", "import_price", INDEX, "The price of imports, CIF and with duties.",
             "PMcif", "109", weight="imports"),
    Variable("product", "exports", MONEY, "Exports at purchasers' prices.", "G_PP(X)", "85"),
    Variable("product", "exports_real", REAL, "Exports at base-year prices."),
    Variable("product", "exports_rest_of_world", MONEY, "Exports to the rest of the world.",
             "XRow", "85"),
    Variable("product", "international_transport", MONEY, "The product bought abroad to carry "
             "the region's imports.", "TIRMatrix(TIRS)", "84"),
    Variable("product", "world_price", INDEX, "The price of the rest of the world's product.",
             "PGPartners(ROW)", "108", weight="imports"),
    Variable("trade", "imports", MONEY, "Imports from the partner, FOB, with the services that "
             "carry other imports.", "TradeMatrix", "81-82"),
    Variable("trade", "transport", MONEY, "The cost of carrying these imports.",
             "TIRMatrix(nTIR)", "83"),
    Variable("trade", "duties", MONEY, "Tariffs and border carbon charges on these imports.",
             kind="balance"),
)  # fmt: skip

INSTRUMENTS = (
    Instrument("tariff", FLOW, FRACTION, "A tariff on the CIF value of imports, on top of the "
               "base year's. Regions are the importers, partners the exporters.", "rate", -1),
    Instrument("border_carbon_adjustment", FLOW, FRACTION, "The share of imports' direct "
               "emissions, at last year's intensity, that pays the importer's carbon price less "
               "the price paid at origin.", "rate", 0, 1),
    Instrument("transport_cost", FLOW, INDEX, "Transport needed per unit imported.", "index", 0,
               symbol="TransitCost", equation="83"),
    Instrument("exchange_rate", ("region",), INDEX, "The value of the region's currency; above 1 "
               "is an appreciation.", "index", 0, symbol="XRate", equation="81, 85"),
    Instrument("world_demand", ("region", "product"), INDEX, "The rest of the world's demand for "
               "the region's products, relative to trend.", "index", 0, symbol="XRow",
               equation="85"),
    Instrument("world_price", ("product",), INDEX, "The rest of the world's prices.", "index", 0,
               symbol="PGPartners(ROW)", equation="108"),
    Instrument("world_fossil_price", (), INDEX, "The world price of coal, oil and gas. Producers "
               "everywhere follow it, and keep the difference as a rent.", "index", 0),
    Instrument("export_preference", ("region", "product"), INDEX, "Foreign buyers' taste for the "
               "region's products; the baseline sets it to meet projected GDP.", "index", 0),
)  # fmt: skip
