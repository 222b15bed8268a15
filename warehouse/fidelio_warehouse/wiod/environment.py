"""Energy use, its history, and emissions."""

import polars as pl

from fidelio_warehouse import reference
from fidelio_warehouse.sources.codes import HOUSEHOLDS
from fidelio_warehouse.wiod.panel import Panel, over

_MANUFACTURING = reference.table("industry").filter(section="C")["industry"].to_list()
# The users that may emit for each of EDGAR's sectors (model-labelled). Wildfires have none.
_EMITTERS = {
    "AG - Livestock": ["A01"],
    "AG - Crops": ["A01"],
    "EN - Building": [HOUSEHOLDS],
    "EN - Fugitive Emissions": ["B", "C19", "D35"],
    "EN - Industrial Combustion": _MANUFACTURING,
    "EN - Power Industry": ["D35"],
    "EN - Transport": ["H49", "H50", "H51", HOUSEHOLDS],
    "IN - Industrial Processes": ["C19", "C20", "C24"],
    "Waste - Solid Waste": ["E36", "E37-E39", "O84", "R_S"],
    "Waste - Wastewater Treatment": ["E36", "E37-E39", "O84", "R_S"],
}
# The accounts count crude oil with coal. Refineries' intake of it is no part of the fuel mix.
_REFINING = {"user": "C19", "carrier": "coal"}


def energy(panel: Panel) -> pl.DataFrame:
    table = panel.at("energy").filter(pl.col("region").is_in(panel.regions))
    panel.record(table, "energy", "observed", "Gross use, with feedstock", "jrc-energy")
    return table.filter(pl.col("terajoules") > 0)


def energy_history(panel: Panel) -> pl.DataFrame:
    """Only years up to the base year, so that no trend knows the future."""
    sector = pl.when(user=HOUSEHOLDS).then(pl.lit("households")).otherwise(pl.lit("industries"))
    history = (
        panel.sources["energy"]
        .filter(pl.col("year") <= panel.year, pl.col("region").is_in(panel.regions))
        .remove(**_REFINING)
        .join(
            reference.table("carrier").select("carrier", "fuel"),
            on="carrier",
            maintain_order="left",
        )
        .group_by("region", "year", sector.alias("sector"), "fuel", maintain_order=True)
        .agg(pl.col("terajoules").clip(0).sum())
    )
    rule = "Gross use, without the crude oil and coal that refineries and coke ovens take in"
    panel.record(history, "energy_history", "observed", rule, "jrc-energy")
    return history


def emissions(panel: Panel) -> pl.DataFrame:
    co2 = panel.at("co2").filter(pl.col("region").is_in(panel.regions))
    panel.record(co2, "emissions.CO2", "observed", "By industry and households", "jrc-co2")
    by_sector = panel.sources["greenhouse_gases"].filter(pl.col("sector").is_in(list(_EMITTERS)))
    reported = _moved_to_base_year(panel, by_sector)
    others = by_sector.filter(year=panel.year).join(reported, on=["region", "gas"], how="anti")
    parts = [co2.with_columns(gas=pl.lit("CO2")), reported, _spread(panel, others, reported)]
    return pl.concat(part.select("region", "user", "gas", "kilotonnes") for part in parts)


def _moved_to_base_year(panel: Panel, by_sector: pl.DataFrame) -> pl.DataFrame:
    """Eurostat's accounts, each user moving as EDGAR's sectors that it belongs to."""
    accounts = panel.sources["air_emissions"]
    year = accounts["year"][0]
    tonnes, keys = pl.col("kilotonnes"), ["region", "gas"]
    change = over(*(tonnes.filter(pl.col("year") == at).sum() for at in (panel.year, year)))
    own = by_sector.join(_links(), on="sector").group_by(*keys, "user").agg(own=change)
    national = by_sector.group_by(keys).agg(national=change)
    for gas in accounts["gas"].unique(maintain_order=True):
        status, rule = "observed", f"By industry and households in {year}"
        if year != panel.year:
            status, rule = "derived", f"{rule}, moved to the base year as EDGAR's sectors"
        panel.record(accounts, f"emissions.{gas}", status, rule, "eurostat, world-bank")
    return (
        accounts.join(own, on=[*keys, "user"], how="left", maintain_order="left")
        .join(national, on=keys, maintain_order="left")
        .with_columns(tonnes * pl.coalesce("own", "national"))
    )


def _spread(panel: Panel, by_sector: pl.DataFrame, reported: pl.DataFrame) -> pl.DataFrame:
    """Each sector's total over its users, by their size times Europe's tonnes for each euro."""
    sizes = pl.concat(
        [
            panel.industries.select("region", user="industry", size=pl.col("output").clip(0)),
            panel.purchases(HOUSEHOLDS).select("region", user=pl.lit(HOUSEHOLDS), size=HOUSEHOLDS),
        ]
    )
    intensity = (
        reported.join(sizes, on=["region", "user"])
        .group_by("user", "gas")
        .agg(intensity=over(pl.col("kilotonnes").sum(), pl.col("size").sum()))
    )
    weight = pl.col("size") * pl.col("intensity")
    share = over(weight, weight.sum().over("region", "sector", "gas"))
    spread = (
        by_sector.join(_links(), on="sector")
        .join(sizes, on=["region", "user"])
        .join(intensity, on=["user", "gas"])
        .with_columns(pl.col("kilotonnes") * share)
        .sort("region", "user", "gas", "sector")
        .group_by("region", "user", "gas", maintain_order=True)
        .agg(pl.col("kilotonnes").sum())
    )
    rule = "EDGAR's total for each sector, spread over its industries by output and EU intensities"
    for gas in reported["gas"].unique(maintain_order=True):
        panel.record(spread.filter(gas=gas), f"emissions.{gas}", "derived", rule, "world-bank")
    return spread


def _links() -> pl.DataFrame:
    links = [(sector, user) for sector, users in _EMITTERS.items() for user in users]
    return pl.DataFrame(links, schema=["sector", "user"], orient="row")
