import shutil
from dataclasses import replace

import pytest

from fidelio import Scenario
from fidelio_warehouse import Warehouse
from fidelio_warehouse.database import reading, writing
from fidelio_warehouse.runs import runner, solving
from fidelio_warehouse.sweep.catalog import add_plan
from fidelio_warehouse.sweep.members import members_of
from fidelio_warehouse.sweep.specification import read_sweep
from tests.support.reports import HOSTILE, Report
from tests.support.warehouses import CARBON_TAX, edit

GRID = """
[[grid]]
label = "<i>Price</i>"
instrument = "carbon_price"
regions = ["EU"]
set = [{ 2025 = 20 }, { 2025 = 40 }, { 2025 = 90 }]

[[grid]]
instrument = "government_consumption"
regions = ["XAL"]
multiply = [{ 2025 = 1.0 }, { 2025 = 1.001 }]
"""


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )


@pytest.fixture(scope="module")
def opened(browser):
    """Opens reports, and fails if any of them logged, threw or asked for anything."""
    reports = []

    def open_report(file):
        reports.append(Report(browser, file))
        return reports[-1]

    yield open_report
    for report in reports:
        report.page.close()
    assert [problem for report in reports for problem in report.problems] == []


def store_sweep(path, file, until):
    """As `fidelio sweep` would, without its processes; the last member is left unsolved."""
    sweep = read_sweep(file)
    with reading(path) as connection:
        inputs = solving.load_inputs(connection, path, "published")
        wanted = solving.describe(inputs, sweep.scenario, until, "summary")
        baseline = solving.find_baseline(connection, path, inputs, sweep.scenario, wanted)
    members = members_of(sweep, inputs.economy, {}, until)
    with writing(path) as connection:
        identity = add_plan(connection, sweep.scenario, members, "plan", until)
    for member in members[:-1]:
        results = solving.solve(inputs, member.scenario, baseline, until=until, detail="summary")
        token = identity.token_of(member.number)
        record = replace(results.record, token=token, sweep_id=identity.sweep_id)
        runner.store(path, inputs.warehouse_id, replace(results, record=record))


@pytest.fixture(scope="session")
def varied_path(shared, solved_path):
    """Beside `carbon-tax`: its sweep `prices`, and a short run of another model, in summary
    detail and with a warning, whose name is markup, as are a region's and an industry's."""

    def make(path):
        shutil.copyfile(solved_path, path)
        file = path.with_name("prices.toml")
        file.write_text(CARBON_TAX.replace("carbon-tax", "prices") + GRID)
        store_sweep(path, file, until=2026)
        edit(path, "UPDATE accounts.region SET name = '<b>Ald</b>' WHERE region = 'XAL'")
        edit(path, "UPDATE accounts.industry SET name = '=1+1' WHERE industry = 'D35'")
        scenario = Scenario.from_toml(CARBON_TAX.replace("carbon-tax", HOSTILE))
        run = Warehouse(path).run(scenario, model="fidelio2", until=2026, detail="summary")
        edit(path, f"UPDATE store.run SET warnings = 'Mind the <gap>.' WHERE run_id = {run}")

    return shared("report-varied.duckdb", make)
