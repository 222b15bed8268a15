"""Runs the EU carbon tax in every model, and prints the tables of docs/choosing-a-model.md.

python examples/compare_models.py fidelio.duckdb
"""

import sys
from pathlib import Path

from fidelio import Scenario
from fidelio.errors import FidelioError
from fidelio.models import MODELS
from fidelio_warehouse import Warehouse

SCENARIO = Path(__file__).with_name("eu-carbon-tax.toml")
YEARS = (2030, 2050)

# Each row's name, its table, and its total for the EU in SQL.
ROWS = {
    "Real GDP": ("macro", "sum(gdp_real)"),
    "Real household consumption": ("macro", "sum(consumption_real)"),
    "Real public consumption": ("macro", "sum(government_consumption_real)"),
    "Real investment": ("macro", "sum(investment_real)"),
    "Real exports": ("macro", "sum(exports_real)"),
    "Employment": ("macro", "sum(employment)"),
    "Consumer prices": ("macro", "sum(consumption) / sum(consumption_real)"),
    "CO2": ("macro", "sum(co2)"),
    "Government balance, points of GDP": ("macro", "sum(government_balance) / sum(gdp)"),
    "Real income, poorest quintile": ("quintile", "sum(income_real) FILTER (quintile = 1)"),
    "Real income, richest quintile": ("quintile", "sum(income_real) FILTER (quintile = 5)"),
}

# From FIDELIO 3 to FIDELIO 2: each step takes these slots from FIDELIO 2, and keeps earlier ones.
STEPS = {
    "trade": ("armington", "trade"),
    "production": ("production", "energy", "capital_price"),
    "wage bargaining": ("labour",),
    "quintiles": ("households",),
}
STEP_COLUMNS = ("Real GDP", "Employment", "Consumer prices", "CO2")


def solve(warehouse: Warehouse, scenario: Scenario, until: int) -> int:
    run_id = warehouse.run(scenario, until=until, detail="summary")
    if run_id is None:
        sys.exit("Another program holds the warehouse. Close it, and run this again.")
    return run_id


def effect(warehouse: Warehouse, run_id: int, row: str, year: int) -> str:
    """The change from the baseline; empty where the model has no such result."""
    table, total = ROWS[row]
    query = f"""
        SELECT {total} FROM history.{table}
        WHERE run_id = ? AND year = ?
            AND region IN (SELECT region FROM accounts.region_group WHERE region_group = 'EU')"""
    baseline_id = warehouse.query(
        "SELECT baseline_run_id FROM results.runs WHERE run_id = ?", [run_id]
    ).item()
    after, before = (warehouse.query(query, [each, year]).item() for each in (run_id, baseline_id))
    if before is None:
        return ""
    return f"{100 * (after - before) / (1 if 'points' in row else before):z.1f}"


def print_table(corner: str, columns: list[str], rows: dict[str, list[str]]) -> None:
    print(f"\n| {corner} | {' | '.join(columns)} |\n|---|" + "--:|" * len(columns))
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")


def with_blocks(name: str, slots: list[str]) -> Scenario:
    """The tax in FIDELIO 3, with these slots taken from FIDELIO 2."""
    lines = [f"name = 'eu-carbon-tax-{name.replace(' ', '-')}'", f"extends = '{SCENARIO}'"]
    for slot in slots:
        key = slot if slot == "armington" else f"blocks.{slot}"
        lines.append(f"{key} = '{MODELS['fidelio2'][slot]}'")
    return Scenario.from_toml("\n".join(lines))


def main(path: str | None = None) -> None:
    warehouse, tax = Warehouse(path), Scenario.from_file(SCENARIO)
    runs = {model: solve(warehouse, tax.with_model(model), YEARS[-1]) for model in MODELS}
    cells = [(model, year) for year in YEARS for model in runs]
    print_table(
        "EU, per cent from the baseline",
        [f"`{model}` {year}" for model, year in cells],
        {row: [effect(warehouse, runs[model], row, year) for model, year in cells] for row in ROWS},
    )

    ladder = {"`fidelio3`": runs["fidelio3"]}
    slots: list[str] = []
    for name, added in STEPS.items():
        slots += added
        ladder[f"+ {name}"] = solve(warehouse, with_blocks(name, slots), YEARS[0])
    ladder |= {"+ budget closure: `fidelio2`": runs["fidelio2"], "`dynk`": runs["dynk"]}
    print_table(
        f"EU in {YEARS[0]}, per cent from the baseline",
        list(STEP_COLUMNS),
        {
            name: [effect(warehouse, run_id, row, YEARS[0]) for row in STEP_COLUMNS]
            for name, run_id in ladder.items()
        },
    )


if __name__ == "__main__":
    try:
        main(*sys.argv[1:2])
    except FidelioError as error:
        sys.exit(str(error))
