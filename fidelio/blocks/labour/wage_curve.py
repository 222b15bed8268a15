"""The wage curve (FIDELIO 3, eq. 90)."""

import numpy as np

from fidelio.block import Year
from fidelio.blocks.labour.market import LabourMarket
from fidelio.economy import Array
from fidelio.registry import Coefficient


def wage_curve(consumer_price: Array, productivity: Array, slack: Array, response: Array) -> Array:
    """Wages relative to trend, from last year's prices, productivity and unemployment (eq. 90).

    Productivity is real GDP per worker, and slack the labour gap, both against their trend.
    """
    return consumer_price * productivity * np.exp(response * slack)


class WageCurve(LabourMarket):
    """Wages follow prices and productivity in full, and each skill's own unemployment."""

    coefficients = (
        *LabourMarket.coefficients,
        Coefficient(
            "wage_response",
            "The change in log wages for a unit rise in last year's unemployment rate.",
            maximum=0,
            symbol="alpha_1^PL",
            equation="90",
        ),
    )

    def wages(self, now: Year, last: Year) -> Array:
        by_skill = wage_curve(
            last.macro.consumer_price[:, None],
            last.macro.productivity[:, None],
            last.labour.slack,
            self.coefficient.wage_response[:, None],
        )
        return by_skill[:, None, :] * np.exp(now.policy.wage_shift)[..., None]
