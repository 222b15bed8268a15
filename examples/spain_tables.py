"""Runs the three Spanish scenarios, and prints the results beside the DYNK paper's.

fidelio build wiod --base-year 2005 --regions ESP --warehouse spain.duckdb
python examples/spain_tables.py spain.duckdb
"""

import sys
from pathlib import Path

from fidelio.errors import FidelioError
from fidelio_warehouse import Warehouse

YEARS = (2015, 2020, 2030)

# Each row's name, and its value in SQL over the columns of a year.
ROWS = {
    "Real GDP": "gdp_real",
    "Real consumption": "consumption_real",
    "Real investment": "investment_real",
    "Real exports": "exports_real",
    "Employment": "employment",
    "Unemployment": "unemployment",
    "Unemployment rate, points": "unemployment_rate",
    "Greenhouse gases, households": "ghg - from_industries",
    "Greenhouse gases, production": "from_industries",
    "Greenhouse gases, total": "ghg",
}

# Kratena and Sommer (2014), in the order of ROWS and YEARS.
PUBLISHED = {
    ("spain-labour-policy", "Table 13"): (
        (1.07, -3.38, -4.53), (0.28, -1.89, -2.15), (0.02, -0.03, -0.04), (0.33, -2.96, -3.54),
        (7.27, 5.97, 3.98), (-26.31, -22.72, -24.56), (-5.70, -4.73, -3.42),
        (-0.15, -0.47, -1.47), (0.35, -1.31, -1.78), (0.26, -1.17, -1.74),
    ),
    ("spain-fiscal-devaluation", "Table 15"): (
        (2.58, 4.19, 5.89), (-0.06, -0.12, -0.52), (0.01, 0.02, 0.01), (1.44, 2.19, 2.40),
        (2.68, 4.41, 5.85), (-9.68, -16.75, -36.12), (-2.10, -3.49, -5.04),
        (-1.64, -1.69, -0.15), (-0.70, -1.59, -3.32), (-0.87, -1.61, -2.93),
    ),
    ("spain-combined", "Table 17"): (
        (3.31, 0.21, 0.40), (-0.04, -2.33, -3.00), (0.03, -0.02, -0.04), (1.57, -1.14, -1.79),
        (9.74, 9.99, 8.97), (-35.23, -37.99, -55.37), (-7.63, -7.91, -7.72),
        (-1.81, -2.19, -1.47), (-0.52, -3.10, -5.30), (-0.76, -2.96, -4.83),
    ),
}  # fmt: skip


def deviations(warehouse: Warehouse, run_id: int) -> dict[str, list[float]]:
    """Each row against the baseline in Spain, by year: in per cent, or in points for the rate."""
    columns = ", ".join(f'{value} AS "{name}"' for name, value in ROWS.items())
    query = f"""
        SELECT {columns} FROM history.macro
        JOIN (
            SELECT run_id, year, region, sum(ghg) AS from_industries
            FROM history.industry GROUP BY ALL
        ) USING (run_id, year, region)
        WHERE run_id = ? AND region = 'ESP' AND year IN {YEARS} ORDER BY year"""
    baseline_id = warehouse.query(
        "SELECT baseline_run_id FROM results.runs WHERE run_id = ?", [run_id]
    ).item()
    after, before = (warehouse.query(query, [each]) for each in (run_id, baseline_id))
    return {
        name: list(
            100 * (after[name] - before[name]) / (1 if name.endswith("points") else before[name])
        )
        for name in ROWS
    }


def main(path: str | None = None) -> None:
    warehouse = Warehouse(path)
    print("Per cent from the baseline: FIDELIO's dynk, with the paper's figure in brackets.")
    for (name, table), published in PUBLISHED.items():
        scenario = Path(__file__).with_name(f"{name}.toml")
        run_id = warehouse.run(scenario, until=YEARS[-1], detail="summary")
        if run_id is None:
            sys.exit("Another program holds the warehouse. Close it, and run this again.")
        print(f"\n| `{name}` ({table}) | {' | '.join(map(str, YEARS))} |")
        print("|---|" + "--:|" * len(YEARS))
        for (row, ours), theirs in zip(
            deviations(warehouse, run_id).items(), published, strict=True
        ):
            cells = (f"{own:.2f} ({paper:.2f})" for own, paper in zip(ours, theirs, strict=True))
            print(f"| {row} | {' | '.join(cells)} |")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:2])
    except FidelioError as error:
        sys.exit(str(error))
