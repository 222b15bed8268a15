"""Public debt, and the path of the balance that the baseline follows."""

import numpy as np

from fidelio.block import Values
from fidelio.economy import Array


def debt(eroded_debt: Array, balance: Array, adjustment: Array) -> Array:
    """Last year's debt in this year's money, less the balance (FIDELIO 3, eq. 77)."""
    return eroded_debt - balance + adjustment


def projected_budget(base: Values, transition_years: Array) -> tuple[Array, Array]:
    """The balance and the stock-flow adjustment as shares of GDP, by year and region.

    The balance follows its forecast, then moves in a straight line to the one that holds the debt
    ratio. The adjustment takes gross debt to its forecast: governments buy and sell assets, and
    revalue debt, outside the balance.
    """
    balance = np.empty_like(base.trend)
    adjustment = np.zeros_like(base.trend)
    balance[0] = base.government_balance / base.gdp
    debt_ratio: Array = base.government_debt / base.gdp
    remaining = transition_years
    for index in range(1, len(balance)):
        growth = base.trend[index] / base.trend[index - 1] * (1 + base.inflation[index])
        eroded = debt_ratio / growth
        stabilising = eroded - debt_ratio
        approach = balance[index - 1] + (stabilising - balance[index - 1]) / remaining
        is_forecast = base.has_balance_forecast[index] > 0
        balance[index] = np.where(is_forecast, base.balance_forecast[index], approach)
        remaining = np.where(is_forecast, transition_years, np.maximum(remaining - 1, 1))
        unexplained = base.debt_forecast[index] - (eroded - balance[index])
        adjustment[index] = base.has_debt_forecast[index] * unexplained
        debt_ratio = debt(eroded, balance[index], adjustment[index])
    return balance, adjustment
