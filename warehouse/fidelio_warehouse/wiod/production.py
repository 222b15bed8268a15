"""The use table with its taxes and margins, trade, value added and investment."""

from typing import Any

import numpy as np
import polars as pl

from fidelio.economy import Array
from fidelio.registry import REST_OF_WORLD
from fidelio_warehouse import reference
from fidelio_warehouse.wiod.panel import USERS, Panel, over

# Years of the 2013 release over which investment rates are averaged.
INVESTMENT_YEARS = 5
_HOUSEHOLDS, _EXPORTS = reference.FINAL_USERS[0], reference.FINAL_USERS[-1]


def use_table(panel: Panel) -> dict[str, Any]:
    """The draft's arrays. The tables are industry by industry, so each makes its own product."""
    output = panel.array(panel.totals, "output", "region", "user")[:, : len(reference.INDUSTRIES)]
    rule = "Industry by industry, so each industry makes one product"
    panel.record(panel.regions, "make", "observed", rule, "wiod-niot")
    rule = "At basic prices, with product taxes and international margins as totals by user"
    panel.record(panel.regions, "product_use", "observed", rule, "wiod-niot")
    return {
        "make": output[:, :, None] * np.eye(output.shape[1]),
        "domestic": panel.array(panel.flows, "domestic", "region", "product", "user"),
        "imported": panel.array(panel.flows, "imported", "region", "product", "user"),
        "international_margins": panel.array(
            panel.totals, "international_margins", "region", "user"
        ),
        "tax_by_user": panel.array(panel.totals, "product_taxes", "region", "user"),
        "tax_rates": _rates(panel, "taxes", borne_by_exports=False),
        "margin_rates": _rates(panel, "margins", borne_by_exports=True),
    }


def _rates(panel: Panel, column: str, borne_by_exports: bool) -> Array:
    """Households' own rates on basic values, and for other users what is left of the total."""
    households = panel.sources["household_valuation"].with_columns(rate=over(column, "basic"))
    year = households["year"][0]
    at_home = (
        panel.at("input_output", year)
        .filter(pl.col("user") != _HOUSEHOLDS)
        .with_columns(use=pl.col("domestic") + pl.col("imported"))
        .group_by("region", "product")
        .agg(
            share=over(pl.col("use").filter(pl.col("user") != _EXPORTS).sum(), pl.col("use").sum())
        )
    )
    amount, base = (pl.col(name) - pl.col(f"{name}_households") for name in (column, "basic"))
    others = (
        panel.sources["supply"]
        .join(households, on=["region", "product"], suffix="_households")
        .join(at_home, on=["region", "product"])
        .with_columns(rate=over(amount, base if borne_by_exports else base * pl.col("share")))
    )
    rates = panel.array(others, "rate", "region", "product", absent=np.nan)
    rates = np.repeat(rates[..., None], len(USERS), axis=2)
    rates[..., USERS.index(_HOUSEHOLDS)] = panel.array(
        households, "rate", "region", "product", absent=np.nan
    )

    item = f"product_use.rates_of_{column}"
    panel.record_dated(households, item, "Households' rates by product", "coicop-bridges")
    rule = f"Other users' rates are the supply table's {column} in {year} less households'"
    panel.record(others, item, "derived", rule, "eurostat")
    rule = "Rates that a country lacks are the median of the EU countries'"
    panel.record(set(panel.regions) - set(others["region"]), item, "imputed", rule, "eurostat")
    return rates


def trade(panel: Panel) -> dict[str, Any]:
    """Trade among the countries, with the rest of the world as the residual on both sides."""
    year = panel.sources["trade"]["year"][0]
    between = panel.at("trade", year)
    flows = panel.at("input_output", year)

    def residual(totals: pl.DataFrame, column: str, side: str) -> pl.DataFrame:
        signed = pl.concat(
            [
                totals.select(pl.col("region").alias(side), "product", value=column),
                between.select(side, "product", value=-pl.col("value")),
            ]
        )
        other = "partner" if side == "region" else "region"
        rest = signed.group_by(side, "product", maintain_order=True).sum()
        return rest.filter(pl.col("value") > 0).with_columns(pl.lit(REST_OF_WORLD).alias(other))

    pattern = pl.concat(
        [
            between,
            residual(flows, "imported", "region"),
            residual(flows.filter(user=_EXPORTS), "domestic", "partner"),
        ],
        how="diagonal",
    )
    rule = f"Imports by partner in {year}; the rest of the world is the residual"
    status = "observed" if year == panel.year else "derived"
    panel.record(panel.regions, "trade", status, rule, "wiod-trade")
    fob = pl.col("value") / panel.dollars_per_euro
    return {"trade": pattern.select("region", "partner", "product", fob=fob), "trade_year": year}


def value_added(panel: Panel, employer_share: pl.DataFrame) -> pl.DataFrame:
    """WIOD's compensation, split further by Eurostat's ratios.

    `employer_share` is each country's employers' contributions over compensation.
    """
    parts = panel.sources["value_added_parts"]
    ratios = parts.select(
        "region",
        "industry",
        "year",
        contribution_share=1 - over("wages", "compensation"),
        tax_rate=over("production_taxes", "output"),
        depreciation_rate=over("depreciation", "output"),
    )
    share, pay = pl.col("contribution_share"), pl.col("compensation")
    pattern = share.fill_null(share.median().over("industry")).fill_null(share.median()) * pay
    national = pl.col("employer_share") * pay.sum().over("region")
    table = (
        panel.industries.join(ratios, on=["region", "industry"], how="left")
        .join(employer_share, on="region")
        .with_columns(pattern=pattern)
        .with_columns(
            employer_contributions=national
            * pl.col("pattern")
            / pl.col("pattern").sum().over("region"),
            production_taxes=pl.col("tax_rate") * pl.col("output"),
            depreciation=pl.col("depreciation_rate") * pl.col("output"),
        )
    )
    rule = "Value added, and compensation of employees at WIOD's exchange rates"
    panel.record(panel.regions, "value_added", "observed", rule, "wiod-sea")
    for part in ("production_taxes", "depreciation"):
        known = table.drop_nulls(part)
        panel.record_dated(known, f"value_added.{part}", "Its ratio to output", "eurostat")
    item, own = (
        "value_added.employer_contributions",
        set(table.drop_nulls("contribution_share")["region"]),
    )
    rule = f"Industries' relative rates are {{}} in {parts['year'][0]}"
    panel.record(own, item, "derived", rule.format("the country's own"), "eurostat")
    others = set(panel.regions) - own
    panel.record(others, item, "imputed", rule.format("the EU's median"), "eurostat")
    return table.select(
        "region",
        "industry",
        "compensation",
        "employer_contributions",
        "production_taxes",
        "depreciation",
        total="value_added",
    )


def capital(panel: Panel) -> pl.DataFrame:
    panel.record(panel.regions, "capital", "observed", "Stocks at current prices", "wiod-sea")
    stock = pl.col("capital_stock")
    return panel.industries.select("region", "industry", stock=pl.when(stock >= 0).then(stock))


def investment(panel: Panel) -> pl.DataFrame:
    """A pattern: each old industry invests its past share of today's value added.

    The industries that came out of an old one share its investment by their capital.
    """
    past = panel.sources["old_accounts"].filter(
        pl.col("year") <= panel.year, pl.col("investment") > 0
    )
    keys = ["region", "old_industry"]
    rates = (
        past.filter(pl.col("year") > pl.col("year").max().over("region") - INVESTMENT_YEARS)
        .group_by(keys)
        .agg(rate=over("investment", "value_added").mean())
    )
    rate, stock = pl.col("rate"), pl.col("capital_stock").clip(0)
    earned = pl.col("value_added").clip(0).sum().over(keys)
    table = (
        panel.industries.join(rates, on="region", how="semi")
        .join(panel.sources["old_industry"], on="industry")
        .join(rates, on=keys, how="left")
        .select(
            "region",
            "industry",
            value=rate.fill_null(rate.median().over("old_industry"))
            * earned
            * over(stock, stock.sum().over(keys)),
        )
    )
    rule = (
        f"Investment over value added in the last {INVESTMENT_YEARS} years of the 2013 release up "
        "to the base year, shared within each of its industries by capital"
    )
    panel.record(table, "investment", "derived", rule, "wiod-skills")
    return table
