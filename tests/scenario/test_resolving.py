"""What a well-formed scenario means."""

from dataclasses import replace

import pytest

from fidelio import Scenario
from fidelio.models import COEFFICIENTS, INSTRUMENTS, MODELS, choose_model
from fidelio.policy import path_value
from fidelio.scenario.parsing import axes_of
from fidelio.scenario.selectors import selectors_of
from tests.support.scenarios import EXAMPLES, labels, shock, target

SET = "set = { 2025 = 50 }"
INDUSTRIES = ["B", "C10-C12", "C24", "D35", "F"]


def test_a_path_leaves_earlier_years_alone_is_linear_and_holds(resolve, economy):
    [tax] = resolve(
        shock("carbon_price", 'regions = ["EU"]', "set = { 2030 = 100, 2025 = 50 }")
    ).shocks
    values = [path_value(tax.path, year) for year in (2024, 2025, 2027, 2030, 2050)]
    assert values == [None, 50, 70, 100, 100]
    assert labels(economy, tax) == {
        "region": ["DEU", "ESP", "GRC"],
        "emitter": [*INDUSTRIES, "households"],
        "gas": ["CO2"],
    }


@pytest.mark.parametrize(
    ("selectors", "axis", "expected"),
    [
        ('regions = ["usa", " Deu "]', "region", ["DEU", "USA"]),
        ('regions = "eu"', "region", ["DEU", "ESP", "GRC"]),
        ('regions = ["EU", "DEU"]', "region", ["DEU", "ESP", "GRC"]),
        ('regions = ["DE", "el", "Spain"]', "region", ["DEU", "ESP", "GRC"]),
        ('regions = ["EU", "not ESP"]', "region", ["DEU", "GRC"]),
        ('regions = ["NOT eu"]', "region", ["USA"]),
        ('industries = ["c10_c12"]', "emitter", ["C10-C12"]),
        ('industries = ["C"]', "emitter", ["C10-C12", "C24"]),
        ('industries = ["all"]', "emitter", INDUSTRIES),
        ('industries = ["not C"]', "emitter", ["B", "D35", "F"]),
        ('users = ["industries"]', "emitter", INDUSTRIES),
        ('users = ["Households"]\nindustries = ["F"]', "emitter", ["F", "households"]),
        ('users = ["not C"]', "emitter", ["B", "D35", "F", "households"]),
        ('gases = ["co2", "ch4"]', "gas", ["CO2", "CH4"]),
        ('gases = ["all"]', "gas", ["CO2", "CH4", "N2O"]),
        ('gases = ["not N2O"]', "gas", ["CO2", "CH4"]),
    ],
)
def test_selectors(resolve, economy, selectors, axis, expected):
    [tax] = resolve(shock("Carbon_Price", selectors, SET)).shocks
    assert labels(economy, tax)[axis] == expected


def test_a_tariff_takes_importers_as_regions_and_exporters_as_partners(resolve, economy):
    body = shock("tariff", 'regions = ["EU"]', 'partners = ["not EU"]', "add = { 2025 = 0.25 }")
    cells = labels(economy, resolve(body).shocks[0])
    assert (cells["region"], cells["partner"]) == (["DEU", "ESP", "GRC"], ["USA", "ROW"])


def test_a_quoted_percentage_may_be_large(resolve):
    body = shock("tariff", 'set = { 2025 = "245%", 2026 = "7.3 %" }')
    assert resolve(body).shocks[0].path == {2025: 2.45, 2026: 0.073}


def test_factors_come_before_additions_whatever_the_order_of_the_file(resolve):
    add, multiply = (
        shock("tariff", "add = { 2025 = 0.1 }"),
        shock("tariff", "multiply = { 2025 = 2 }"),
    )
    for body in (add + multiply, multiply + add):
        assert [one.operation for one in resolve(body).shocks] == ["multiply", "add"]


def test_into_and_share_of_gdp(resolve, economy):
    swap, spending = resolve(
        shock("input_coefficient", 'products = ["C24"]', "multiply = { 2025 = 0.5 }", 'into = "f"')
        + shock("government_consumption", "add = { 2025 = 0.01 }", 'unit = "share_of_gdp"')
    ).shocks
    assert (swap.into, swap.share_of_gdp) == (economy.position("product", "F"), False)
    assert (spending.into, spending.share_of_gdp, spending.path) == (None, True, {2025: 0.01})


def test_recycling_sets_every_channel_from_the_first_year(resolve, economy):
    policy = resolve('[recycle]\nregions = ["ESP"]\ntransfers = 0.7\nincome_tax = "30%"')
    paths = {one.instrument.removeprefix("recycle_"): one.path for one in policy.shocks}
    assert paths.pop("transfers") == {2015: 0.7}
    assert paths.pop("income_tax") == {2015: 0.3}
    assert paths and all(path == {2015: 0} for path in paths.values())
    assert all(labels(economy, one) == {"region": ["ESP"]} for one in policy.shocks)


def test_regions_may_recycle_differently(resolve):
    tables = (
        f'[[recycle]]\nregions = ["{code}"]\n{name} = 1\n'
        for code, name in (("DEU", "transfers"), ("ESP", "income_tax"))
    )
    used = [one for one in resolve("".join(tables)).shocks if one.path[2015]]
    assert [(one.instrument, list(one.cells[0])) for one in used] == [
        ("recycle_transfers", [0]),
        ("recycle_income_tax", [1]),
    ]


def test_a_target_at_the_baseline_starts_with_the_first_shock(resolve):
    hold = target("unemployment_rate", "wage_shift", 'regions = ["EU"]', 'value = "Baseline"')
    [found] = resolve(shock("carbon_price", "set = { 2027 = 5 }") + hold).targets
    assert (found.operation, found.path, found.at_most) == ("add", {2027: 0}, False)
    assert [list(unit) for unit in found.units] == [[0], [1], [2]]
    assert resolve(hold + "start = 2030").targets[0].path == {2030: 0}
    assert resolve(hold).targets[0].path == {2015: 0}


def test_a_cap_for_a_group(resolve):
    lines = ('regions = ["EU"]', 'industries = ["C"]', "together = true", "at_most = true")
    [cap] = resolve(target("co2", "carbon_price", *lines, "value = { 2030 = 5e5 }")).targets
    assert [list(unit) for unit in cap.units] == [[0, 1, 2]]
    assert [list(cells) for cells in cap.cells] == [[1, 2], [0]]
    assert (cap.operation, cap.path, cap.at_most) == ("set", {2030: 5e5}, True)


def test_a_shorter_run_cuts_a_path_off(resolve):
    body = shock("carbon_price", "set = { 2025 = 50, 2040 = 200 }")
    assert resolve(body, until=2026).shocks[0].path == {2025: 50, 2040: 200}


def test_a_coefficient_change_belongs_to_the_baseline(economy):
    change = shock("factor_substitution", 'industries = ["C", "F"]', "set = 0.5")
    scenario = Scenario.from_toml(f'name = "a"\n{change}{shock("carbon_price", SET)}')
    own = scenario.own_baseline()
    policy = own.resolve(economy)
    assert own.is_baseline and not scenario.is_baseline and own.name.startswith("baseline-")
    assert not policy.shocks
    [found] = policy.coefficient_changes
    assert ([list(cells) for cells in found.cells], found.value) == ([[0, 1, 2, 3], [1, 2, 4]], 0.5)

    respelt = change.replace('"C", "F"', '"f", "c"') + 'label = "Rigid"\n'
    assert Scenario.from_toml(f'name = "b"\n{respelt}').own_baseline().text == own.text
    assert (
        Scenario.from_toml(f'name = "b"\n{change.replace("0.5", "0.6")}').own_baseline().name
        != own.name
    )
    assert Scenario.from_toml(own.text) == own == own.own_baseline()


@pytest.mark.parametrize(
    ("settings", "is_standard"),
    [
        ("", True),
        ('armington = "GTAP"\ncoefficients = "published"\n[blocks]\ninvestment = "output"', True),
        ('armington = "wiod"', False),
        ('coefficients = "estimated"', False),
        ('[blocks]\ngovernment = "balance"', False),
    ],
)
def test_only_settings_that_differ_need_another_baseline(settings, is_standard):
    scenario = Scenario.from_toml(f'name = "a"\n{settings}')
    assert (scenario.own_baseline() == Scenario.baseline()) == is_standard
    assert scenario.own_baseline().choose_model() == scenario.choose_model()


@pytest.mark.parametrize("model", MODELS)
def test_with_model(model):
    scenario = Scenario.from_file(EXAMPLES / "eu-carbon-tax.toml").with_model(model.upper())
    assert Scenario.from_toml(scenario.text).choose_model() == choose_model(model)
    assert scenario.own_baseline() == Scenario.baseline(model)


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("*.toml")), ids=lambda file: file.stem)
def test_the_text_gives_the_scenario_again_without_other_files(file, tmp_path, monkeypatch):
    scenario = Scenario.from_file(file)
    monkeypatch.chdir(tmp_path)
    assert Scenario.from_toml(scenario.text) == scenario
    renamed = replace(scenario, name='<b> "é" \\', description="two\nlines")
    assert Scenario.from_toml(renamed.text) == renamed


def test_a_self_contained_file_is_kept_with_its_comments():
    file = EXAMPLES / "eu-carbon-tax.toml"
    assert Scenario.from_file(file).text == file.read_text()


def test_the_registry_leaves_no_name_or_selector_ambiguous():
    assert not INSTRUMENTS.keys() & COEFFICIENTS.keys()
    for subject in (*INSTRUMENTS.values(), *COEFFICIENTS.values()):
        keys = [key for axis in axes_of(subject) for key in selectors_of(axis)]
        assert len(keys) == len(set(keys)), subject.name
