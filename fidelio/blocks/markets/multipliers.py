"""Each region's own Leontief inverses, which take the solver most of the way in one step."""

import numpy as np

from fidelio.block import Values
from fidelio.economy import Array, Economy
from fidelio.mathematics import ratio


def regional_inverses(economy: Economy) -> tuple[Array, Array]:
    """How a change in one industry's log price, and in its log output, spreads at home.

    Both are by region, industry and industry, at base-year shares. They only steer the solver.
    """
    base = Values(economy.parameters)
    count = len(economy.axes["industry"])
    industries, investment = slice(0, count), economy.position("user", "investment")
    direct = base.basic_rate * (1 - base.import_share)

    def domestic_content(purchases: Array, users: slice) -> Array:
        margins = (purchases * base.margin_rate[..., users]).sum(axis=1, keepdims=True)
        return purchases * direct[..., users] + base.margin_mix[..., users] * margins

    inputs = domestic_content(base.input_coefficient, industries)
    capital_goods = domestic_content(
        base.investment_mix.transpose(0, 2, 1), slice(investment, investment + 1)
    )
    identity = np.eye(count)

    cost = (inputs + capital_goods * base.capital_share[:, None, :]) / (1 + base.loss_share)[
        :, None
    ]
    price_inverse = np.linalg.inv(identity - (base.market_share @ cost).transpose(0, 2, 1))

    induced = inputs + capital_goods * ratio(base.investment, base.output)[:, None, :]
    sales = base.market_share @ (induced * (1 - base.output_drawn_share[..., None]))
    shares = ratio(sales * base.output[:, None, :], base.output[..., None])
    return price_inverse, np.linalg.inv(identity - shares)
