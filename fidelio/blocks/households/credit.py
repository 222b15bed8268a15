"""Households' loans and interest (FIDELIO 2, eq. 3 and 6). Amounts are relative to trend."""

from dataclasses import dataclass

import numpy as np

from fidelio.economy import Array
from fidelio.mathematics import ratio


def borrowing(down_payment: Array, durables: Array) -> Array:
    """What the down payment leaves of purchases of houses and vehicles (footnote 21)."""
    return (1 - down_payment) * durables


def interest_effect(rate_change: Array, bearing_share: Array, assets: Array, debt: Array) -> Array:
    """What savers gain from a higher rate, less what borrowers lose."""
    return rate_change * (bearing_share * assets - debt)


def log_user_cost(rate: Array, usual_rate: Array, depreciation: Array) -> Array:
    """ln(r + delta) against its baseline value (eq. 9)."""
    return np.log((rate + depreciation) / (usual_rate + depreciation))


@dataclass(frozen=True)
class Loans:
    """Debt is what is `carried` of last year's, and the part of new loans still `outstanding`."""

    carried: Array
    outstanding: Array

    @classmethod
    def calibrated(cls, debt: Array, borrowed: Array) -> "Loans":
        """The pace of repayment that keeps debt on its trend.

        Where debt is less than one year's borrowing, the rest is repaid within the year.
        """
        outstanding = np.minimum(ratio(debt, borrowed, 1), 1)
        return cls(1 - ratio(outstanding * borrowed, debt, 1), outstanding)

    def debt(self, last_debt: Array, borrowed: Array) -> Array:
        return self.carried * last_debt + self.outstanding * borrowed
