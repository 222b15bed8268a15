"""The deficit path with the one-twentieth debt rule (FIDELIO 2, sections 1.1 and 2.5)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from fidelio.block import Year
from fidelio.blocks.government.budget import BalancePath
from fidelio.economy import Array
from fidelio.registry import FRACTION, Coefficient, Instrument

INSTRUMENT = Instrument(
    "debt_rule", ("region",), FRACTION, "How far the debt rule is enforced, from 0 to 1. The "
    "baseline phases it in for the EU once the forecast of the balance ends.", "rate", 0, 1
)  # fmt: skip
COEFFICIENTS = (
    Coefficient("debt_limit", "The ratio of debt to GDP above which the debt rule cuts it.",
                minimum=0),
    Coefficient("debt_reduction", "The share of the debt above the limit that goes each year.",
                minimum=0, maximum=1),
)  # fmt: skip


def debt_ceiling(last_ratio: Array, limit: Array, reduction: Array) -> Array:
    """The highest debt ratio allowed: the limit, plus what may remain of last year's excess."""
    return limit + (1 - reduction) * np.maximum(last_ratio - limit, 0)


class DebtRule(BalancePath):
    """Public spending meets the deficit path, or the debt rule where that is stricter."""

    instruments = (*BalancePath.instruments, INSTRUMENT)
    coefficients = (*BalancePath.coefficients, *COEFFICIENTS)

    def calibrate(self) -> None:
        super().calibrate()
        years = np.arange(len(self.balance_path))[:, None]
        last_forecast = (years * self.base.has_balance_forecast).max(axis=0)
        phase = np.clip((years - last_forecast) / self.coefficient.budget_transition, 0, 1)
        self.enforcement = self.base.has_debt_rule * phase

    def exogenous(self, index: int) -> dict[str, Array]:
        return super().exogenous(index) | {INSTRUMENT.name: self.enforcement[index]}

    def start(self, last: Year) -> None:
        super().start(last)
        last.macro.government_debt_ratio = self.opening_debt / self.base.gdp

    def prepare(self, now: Year, last: Year) -> None:
        """The budget is planned on trend growth.

        On actual growth, a cut would lower GDP and so call for another, without end where debt is
        high.
        """
        super().prepare(now, last)
        coefficient, last_ratio = self.coefficient, last.macro.government_debt_ratio
        growth = now.macro.trend / last.macro.trend * (1 + self.base.inflation[now.index])
        ceiling = debt_ceiling(last_ratio, coefficient.debt_limit, coefficient.debt_reduction)
        balance = last_ratio / growth + self.adjustment[now.index] - ceiling
        shortfall = np.maximum(balance - now.policy.government_balance_path, 0)
        now.macro.consolidation = now.policy.debt_rule * shortfall

    def required_balance(self, now: Year, last: Year) -> Array:
        return super().required_balance(now, last) + now.macro.consolidation

    def warnings(self, now: Year) -> Mapping[str, NDArray[np.bool_]]:
        message = "The debt rule overrides government_balance_path (set debt_rule to 0 to lift it)"
        shocked = now.policy.government_balance_path != self.balance_path[now.index]
        return {**super().warnings(now), message: shocked & (now.macro.consolidation > 0)}
