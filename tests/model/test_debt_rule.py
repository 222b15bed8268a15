"""Public spending closes on the deficit path, or on the debt rule where that is stricter."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fidelio.blocks.government.debt_rule import DebtRule
from tests.support.model import assert_identities, baseline_of, run

SETTINGS = '[blocks]\ngovernment = "debt_rule"\n'
HOME = 'regions = ["XAL"]\n'
# An EU region above the limit, one below it, and a region above it outside the EU.
HIGH, LOW, OUTSIDE = 0, 1, 3


@pytest.fixture(scope="module")
def economy(sample_economy):
    """Forecasts end with the base year, and the rule is phased in at once."""
    base = sample_economy.parameters
    debt = np.array([1.1, 0.3, 0.6, 1.1, 0.5]) * base["gdp"]
    none = np.zeros_like(base["trend"])
    changed = {"government_debt": debt, "has_balance_forecast": none, "has_debt_forecast": none}
    return replace(
        sample_economy,
        parameters={**base, **changed},
        coefficients={**sample_economy.coefficients, "budget_transition": np.ones(5)},
    )


@pytest.fixture(scope="module")
def baseline(economy):
    return baseline_of(economy, SETTINGS, until=2017)


def shocked(economy, baseline, instrument, change, until=2015):
    body = f'{SETTINGS}[[shock]]\ninstrument = "{instrument}"\n{HOME}{change}'
    policy = run(economy, baseline, body, until=until)
    assert_identities(economy, policy)
    return policy


def test_excess_debt_falls_by_a_twentieth_a_year_in_the_eu(baseline):
    debt = baseline.values["macro"]["government_debt_ratio"]
    # Nominal GDP leaves its trend a little with the terms of trade, which the budget cannot know.
    assert_allclose(debt[:, HIGH], 0.6 + 0.5 * 0.95 ** np.arange(4), atol=3e-3)
    assert_allclose(debt[:, LOW], 0.3, atol=3e-3)
    assert_allclose(debt[:, OUTSIDE], 1.1, atol=3e-3)
    assert not baseline.warnings


def test_the_rule_starts_when_the_forecast_ends(sample_economy):
    enforcement = DebtRule(sample_economy).enforcement
    forecast = sample_economy.parameters["has_balance_forecast"] > 0
    assert forecast.any()
    assert not enforcement[forecast].any()
    assert_allclose(enforcement[-1], [1, 1, 1, 0, 0])


def test_lifting_the_rule_buys_public_consumption_with_debt(economy, baseline):
    after = shocked(economy, baseline, "debt_rule", "set = { 2015 = 0 }").values["macro"]
    for name in ("government_consumption_real", "government_debt"):
        assert after[name][1, HIGH] > 1.01 * baseline.values["macro"][name][1, HIGH]


@pytest.mark.parametrize(("change", "sign"), [("0.02", 1), ("-0.02", -1)])
def test_public_spending_takes_up_a_change_in_revenue(economy, baseline, change, sign):
    after = shocked(economy, baseline, "income_tax_rate", f"add = {{ 2015 = {change} }}")
    balance, *spending = (
        after.values["macro"][name][1, HIGH] - baseline.values["macro"][name][1, HIGH]
        for name in ("government_balance_ratio", "government_consumption", "public_investment")
    )
    assert abs(balance) < 1e-8
    assert (np.sign(spending) == sign).all()


def test_a_stricter_path_holds(economy, baseline):
    policy = shocked(economy, baseline, "government_balance_path", "set = { 2015 = 0.01 }")
    assert policy.values["macro"]["government_balance_ratio"][1, HIGH] == pytest.approx(0.01, 1e-6)


@pytest.mark.parametrize(
    ("instrument", "change", "message"),
    [
        ("government_balance_path", "add = { 2015 = -0.01 }", "The debt rule overrides"),
        ("government_consumption", "multiply = { 2015 = 1.05 }", "undoes a shock"),
        ("transfers", "multiply = { 2015 = 1.3 }", "cuts public spending by more than 20%"),
    ],
)
def test_what_the_closure_does_to_a_shock_is_reported(
    economy, baseline, instrument, change, message
):
    warnings = shocked(economy, baseline, instrument, change).warnings
    assert any(message in warning and "XAL from 2015" in warning for warning in warnings)
