"""Every mistake gives one message, with its place and a fix."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fidelio import Scenario
from fidelio.errors import InputError
from fidelio.models import MODELS
from fidelio.scenario import availability
from tests.support.scenarios import shock, target

SET = "set = { 2025 = 50 }"
HOLD = 'value = "baseline"'
SHARE = 'unit = "share_of_gdp"'


def tax(*lines):
    return shock("carbon_price", *lines)


MISTAKES = {
    # Unknown names
    'modle = "fidelio3"': "line 2: unknown key 'modle'. Did you mean model?",
    'model = "fidelo3"': "Did you mean fidelio3?",
    'armington = "gtab"': "Did you mean gtap?",
    '[blocks]\ninvestmnet = "stock"': "line 3 (blocks): unknown slot 'investmnet'",
    '[blocks]\ninvestment = "stocks"': "Did you mean stock?",
    '[blocks]\narmington = "wiod"': "armington belongs at the top",
    "[[shocks]]": "line 2: unknown key 'shocks'. Did you mean shock?",
    shock(
        "carbon_prize", SET
    ): "line 3 (shock 1): unknown instrument 'carbon_prize'. Did you mean carbon_price?",
    tax(SET, 'region = ["EU"]'): "line 5 (shock 1): unknown key 'region'. Did you mean regions?",
    tax(SET, 'model = "fidelio3"'): "model belongs at the top",
    tax(SET, 'regions = ["DEY"]'): "unknown region 'DEY'. Did you mean DEU?",
    tax(SET, 'regions = ["FRA"]'): "unknown region 'FRA'",
    tax(SET, 'regions = ["ROW"]'): "unknown region 'ROW'",
    tax(SET, 'regions = ["-EU"]'): 'write "not EU"',
    tax(SET, 'regions = ["not EUU"]'): "Did you mean EU?",
    tax(SET, 'regions = "DEU, ESP"'): "Give each code its own quotes",
    tax(SET, 'industries = ["households"]'): "unknown industry 'households'",
    shock("tariff", "add = { 2025 = 0.1 }", 'products = ["C42"]'): "unknown product 'C42'",
    shock("energy_price", "multiply = { 2025 = 2 }", 'products = ["F"]'): "Choose from: B, D35",
    "[recycle]\nemployer_contribution = 1": "Did you mean employer_contributions?",
    target("unemployment_rat", "wage_shift", HOLD): "Did you mean unemployment_rate?",
    # Selectors
    tax(
        SET, 'partners = ["USA"]'
    ): "carbon_price has no partners. It takes regions, users, industries and gases.",
    shock("world_fossil_price", "set = { 2025 = 2 }", 'regions = ["EU"]'): "has no regions",
    tax(SET, "regions = []"): "regions is empty",
    tax(SET, "regions = [true]"): "must be a list of codes",
    tax(SET, 'regions = ["DEU", "not EU"]'): "no regions are left",
    # Operations and paths
    "[[shock]]\n" + SET: "instrument is missing",
    tax(): "give exactly one of set, add or multiply; found none",
    tax(SET, "add = { 2025 = 1 }"): "found set and add",
    tax("set = 50"): "set = { 2025 = 50 }",
    tax("set = {}"): "needs the year in which it starts",
    tax("set = { 25 = 50 }"): "'25' in set is not a year",
    tax("set = { 2025.5 = 50 }"): "is not a year",
    tax("set = { 2025 = nan }"): "Give a finite number",
    tax("set = { 2025 = -inf }"): "Give a finite number",
    tax(f"set = {{ 2025 = {'9' * 400} }}"): "Give a finite number",
    tax("set = { 2025 = true }"): "needs a number",
    tax('set = { 2025 = "50" }'): "needs a number without quotes",
    tax("set = { 2014 = 50 }"): "2014 is outside the run",
    tax("set = { 2025 = 50, 2051 = 60 }"): "2051 is outside the run",
    # Sizes
    tax("set = { 2025 = -5 }"): "carbon_price must be at least 0",
    tax('set = { 2025 = "5%" }'): "a percentage does not fit the unit",
    shock(
        "tariff", "set = { 2025 = 25 }"
    ): "in 2025, 25 looks like a percentage. Write 0.25 for 25%",
    shock("income_tax_rate", "add = { 2025 = -2 }"): "Write -0.02",
    shock("down_payment", "set = { 2025 = 1.5 }"): "must be from 0 to 1",
    shock("down_payment", "add = { 2025 = 1.5 }"): "must be from 0 to 1",
    shock("world_price", "set = { 2025 = 110 }"): "An index is 1 in the base year",
    shock("world_price", "add = { 2025 = 10 }"): "Write 0.1",
    shock("world_price", "multiply = { 2025 = 25 }"): "multiply by 1.25",
    shock("world_price", "multiply = { 2025 = -0.05 }"): "multiply by 0.95",
    shock("world_price", 'multiply = { 2025 = "5%" }'): "1.05 is 5% more",
    shock("transfers", "add = { 2025 = 1 }", SHARE): "Write 0.01",
    shock("transfers", "multiply = { 2025 = 1.1 }", SHARE): "a factor has no unit",
    shock("transfers", "add = { 2025 = 0.01 }", 'unit = "gdp"'): "Did you mean share_of_gdp?",
    tax("set = { 2025 = 0.5 }", SHARE): "is not an amount of money",
    target("unemployment_rate", "wage_shift", "value = { 2025 = 7 }"): "Write 0.07",
    target("co2", "carbon_price", "value = { 2025 = -0.5 }"): "For a change, use add",
    "[recycle]\ntransfers = 60": "For 60%, write 0.6",
    "[recycle]\ntransfers = -0.1": "a share is from 0 to 1",
    "[recycle]\ntransfers = nan": "Give a finite number",
    "[recycle]\ntransfers = 0.6\nincome_tax = 0.5": "the shares add up to 1.1",
    shock("recycle_transfers", "set = { 2025 = 0.5, 2030 = 0.6 }")
    + shock("recycle_income_tax", "set = { 2025 = 0.5 }"): "add up to 1.02 in 2026",
    # Swaps and coefficients
    tax(SET, 'into = "F"'): "carbon_price takes no into",
    shock("input_coefficient", "multiply = { 2025 = 0.5 }", 'into = "F"'): "none of those",
    shock(
        "input_coefficient", "multiply = { 2025 = 0.5 }", 'products = ["B"]', 'into = "C"'
    ): "a single product",
    shock("factor_substitution", "set = { 2025 = 0.5 }"): "Give it a plain number",
    shock("factor_substitution", "set = -0.5"): "must be at least 0",
    shock("armington_literature", "set = 2"): 'It comes with armington = "literature"',
    shock("government_balance_path", "set = { 2025 = 0 }"): "It comes with",
    # Overlaps
    tax(SET, 'regions = ["EU"]') + tax("set = { 2030 = 80 }", 'regions = ["ESP"]'): (
        "line 6 (shock 2): carbon_price for ESP, B, CO2 is also changed by scenario, line 2"
    ),
    tax(SET) + tax("add = { 2030 = 1 }"): "a cell that is set takes no other shock",
    shock("wage_response", "set = -1") * 2: "is also changed by",
    "[[recycle]]\ntransfers = 1\n[[recycle]]\nincome_tax = 1": "is also changed by",
    target("co2", "carbon_price", HOLD) + target("co2", "tariff", HOLD): "both hold co2 in DEU",
    target("co2", "carbon_price", HOLD)
    + target("ghg", "carbon_price", HOLD, 'regions = ["USA"]'): "both free carbon_price in USA",
    # Targets
    target("co2", "carbon_price"): "one of value, add or multiply",
    target("co2", "world_fossil_price", HOLD): "cannot free world_fossil_price",
    target("co2", "fuel_substitution", HOLD): "cannot free fuel_substitution",
    target("co2", "carbon_price", HOLD, "start = 2060"): "2060 is outside the run",
    target("co2", "carbon_price", "add = { 2030 = 0 }", "start = 2030"): "start goes with",
    target("co2", "carbon_price", HOLD, 'together = "yes"'): "must be true or false",
    # TOML itself
    tax("set = { 2025 = 0,5 }"): "line 4: 'set = { 2025 = 0,5 }' is not valid TOML",
    tax("set = { 2025 = 25% }"): "Write a percentage as a fraction",
    tax(SET, "regions = [EU]"): "Put text in quotes",
    tax(SET, "regions = [\u201cEU\u201d]"): "Use straight quotes",
    tax("set = { 2025 = 1, 2025 = 2 }"): "line 4",
    "shock = 5": "shock must be a table",
    'baseline = "test"': "cannot be its own baseline",
}


@pytest.mark.parametrize(("body", "expected"), MISTAKES.items(), ids=range(len(MISTAKES)))
def test_a_mistake_is_explained(resolve, body, expected):
    with pytest.raises(InputError) as error:
        resolve(body)
    assert str(error.value).startswith("scenario, line ")
    assert expected in str(error.value)


@pytest.mark.parametrize(
    ("until", "expected"),
    [(2024, "starts in 2025, outside the run"), (2051, "cannot end in 2051"), (2013, "cannot end")],
)
def test_the_end_of_the_run(resolve, until, expected):
    with pytest.raises(InputError, match=expected):
        resolve(tax(SET), until)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# only a comment", "there is nothing in it"),
        (tax(SET), "has no name"),
        ("name = 5", "must be some text"),
        ('name = "a@2"', "Leave out the @"),
        ('name = "a\\nb"', "one line"),
        (f'name = "baseline"\n{tax(SET)}', "reserved"),
        ('name = "Baseline"', "reserved"),
        ('name = "baseline"\narmington = "wiod"', "reserved"),
        ('name = "baseline-0123abcd"', "reserved"),
        ('name = "unclosed', "not valid TOML"),
    ],
)
def test_names(text, expected):
    with pytest.raises(InputError, match=expected):
        Scenario.from_toml(text)


def test_an_instrument_that_a_model_lacks_names_the_models_that_have_it(resolve, monkeypatch):
    monkeypatch.setitem(MODELS, "austere", MODELS["fidelio3"] | {"government": "balance"})
    body = shock("government_balance_path", "set = { 2025 = 0 }")
    try:
        with pytest.raises(
            InputError, match=r'fidelio3, as chosen here, has no .*model = "austere"'
        ):
            resolve(body)
        assert resolve(f'model = "austere"\n{body}').shocks
    finally:
        availability._model.cache_clear()


KEYS = "instrument set add value regions gases unit into label variable start together file"
WORDS = ["carbon_price", "tariff", "factor_substitution", "co2", "EU", "not", "baseline", "5%", ""]
SCALARS = st.sampled_from([*(f'"{word}"' for word in WORDS), "1", "-0.5", "true", "2025-01-01"])
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        inner.map("[{}]".format)
        | st.tuples(st.sampled_from(["2025", "file", "by"]), inner).map(
            "{{ {0[0]} = {0[1]} }}".format
        )
    ),
    max_leaves=3,
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(["shock", "target"]),
    st.dictionaries(st.sampled_from(KEYS.split()), VALUES, max_size=2),
)
def test_no_value_of_the_wrong_type_gets_past_the_messages(table, changes):
    keys = {"instrument": '"carbon_price"', "add": "{ 2025 = 1 }"}
    keys |= {"variable": '"co2"'} if table == "target" else {}
    lines = (f"{key} = {value}" for key, value in (keys | changes).items())
    try:
        scenario = Scenario.from_toml("\n".join(['name = "a"', f"[[{table}]]", *lines]))
    except InputError as error:
        assert "scenario, line " in str(error)
    else:
        assert Scenario.from_toml(scenario.text) == scenario
