"""Each identity of a run fails when one of its terms is changed."""

import subprocess
import sys
from collections import defaultdict

import duckdb
import pytest

from fidelio.registry import TABLES
from fidelio_checks.identities import check_results, evaluate
from fidelio_checks.subjects import read_suite

# The table to edit, and the edit to all of its rows in one year and region.
EDITS = {
    "national.gdp": ("macro", "gdp = gdp * (1 + 1e-6)"),
    "national.spending": ("macro", "investment = 0"),
    "national.income": ("macro", "product_taxes = 0"),
    "national.budget": ("macro", "government_balance = government_balance + 10"),
    "national.saving": ("macro", "saving = 0"),
    "national.labour_force": ("macro", "unemployment = 0"),
    "production.costs": ("user_total", "purchases = purchases * 1.001"),
    "production.incomes": ("industry", "depreciation = 0"),
    "production.inputs": ("industry", "energy_cost = 0"),
    "production.not_negative": ("industry", "employment = -1"),
    "totals.supply": ("product", "output = output + 1"),
    "totals.value_added": ("industry", "value_added = value_added + 1"),
    "totals.employment": ("industry", "employment = employment + 1"),
    "totals.co2": ("macro", "household_co2 = 0"),
    "totals.exports": ("product", "exports = exports + 1"),
    "totals.consumption": ("consumption", "spending = spending + 1"),
    "totals.budget_shares": ("consumption", "budget_share = 0.06"),
    "totals.demand_system": ("consumption", "demand_system_share = 0.1"),
    "use.supply": ("product_use", "domestic = domestic * 1.001"),
    "use.imports": ("product_use", "imports = imports * 1.001"),
    "use.margins": ("product_use", "margins_paid = margins_paid * 1.001"),
    "use.finite": ("product_use", "quantity = 'inf'"),
    "trade.mirror": ("product", "exports_rest_of_world = exports_rest_of_world * 1.001"),
    "trade.by_partner": ("trade", "transport = 0"),
    "trade.finite": ("trade", "duties = 'nan'"),
    "energy.use": ("energy", "terajoules = terajoules + 1"),
    "energy.burnt": ("energy", "co2 = 2 * co2"),
    "quintiles.income": ("quintile", "income = income + 1"),
}
RELATIONS = {table: table for table in TABLES}


@pytest.fixture(scope="module")
def stored(solved_path):
    """Two years of the carbon tax, with five equal quintiles."""
    connection = duckdb.connect()
    with duckdb.connect(str(solved_path), read_only=True) as warehouse:
        for table in TABLES:
            rows = warehouse.sql(
                f"SELECT * EXCLUDE (run_id, scenario, version, model, invented) "
                f"FROM results.{table} WHERE scenario = 'carbon-tax' AND year IN (2014, 2030)"
            ).pl()
            connection.register("rows", rows)
            connection.execute(f"CREATE TABLE {table} AS FROM rows")
    connection.execute(
        "CREATE OR REPLACE TABLE quintile AS SELECT year, region, quintile, "
        "disposable_income / 5 AS income FROM macro, range(1, 6) AS fifths(quintile)"
    )
    return connection


@pytest.fixture
def run(stored):
    stored.begin()
    yield stored
    stored.rollback()


def edit(run, table, change):
    run.execute(f"UPDATE {table} SET {change} WHERE year = 2030 AND region = 'XBR'")


def test_a_stored_run_passes_and_every_identity_has_an_edit(stored):
    outcome = check_results(stored, RELATIONS)
    assert outcome.passed, outcome.message()
    subjects = read_suite("results", RELATIONS)
    assert {f"{each.name}.{rule.name}" for each in subjects for rule in each.rules} == set(EDITS)


@pytest.mark.parametrize("name", EDITS)
def test_a_broken_identity_is_found_with_its_year_and_region(run, name):
    edit(run, *EDITS[name])
    subjects = [
        each for each in read_suite("results", RELATIONS) if name.startswith(f"{each.name}.")
    ]
    cells = defaultdict(list, {each.name: each.cells for each in evaluate(run, subjects).errors})
    assert cells[name]
    assert all(cell.startswith("year 2030, region XBR") for cell in cells[name])


def test_a_value_that_is_not_finite_is_named(run):
    edit(run, "labour", "wage = 'nan'")
    (finding,) = check_results(run, RELATIONS).errors
    assert finding.cells[0] == "year 2030, region XBR, skill high, variable wage"


def test_a_summary_run_is_checked_on_the_tables_that_it_has(run):
    small = {name: name for name, table in TABLES.items() if not table.large}
    edit(run, *EDITS["totals.supply"])
    assert [finding.name for finding in check_results(run, small).errors] == ["totals.supply"]


def test_the_identities_do_not_import_great_expectations():
    code = "import sys, fidelio_checks.identities; sys.exit('great_expectations' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
