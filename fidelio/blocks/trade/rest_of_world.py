"""The prices of the rest of the world, which has no table of its own (FIDELIO 3, eq. 108)."""

import numpy as np

from fidelio.block import Values
from fidelio.economy import Array
from fidelio.mathematics import ratio


def fossil_exposure(base: Values) -> Array:
    """The elasticity to the fossil price of the cost of each product that is not a fuel.

    It runs through inputs and capital goods, with the technology of the regions that compete
    with the rest of the world in its own markets.
    """
    industries = base.output.shape[1]
    without_margins = (base.basic_rate / (base.basic_rate + base.margin_rate))[..., :industries]
    per_unit = base.input_coefficient * without_margins
    per_unit += base.investment_mix.mT * base.capital_share[:, None, :]
    weights = base.market_share * base.exports_rest_of_world[:, None, :]
    shares = ratio(np.einsum("rhs,rsg->gh", per_unit, weights), weights.sum(axis=(0, 1))[:, None])
    others = (base.fossil_share == 0)[:, None] * shares
    return np.linalg.solve(np.eye(len(shares)) - others, others @ base.fossil_share)


def fossil_price_effect(fossil_price: Array, fossil_share: Array, exposure: Array) -> Array:
    """Fuels follow the world price, and other products their cost.

    Without the second part, an oil shock would hand the regions' markets to a rest of the world
    that seemed to need no oil.
    """
    return (1 + fossil_share * (fossil_price - 1)) * fossil_price**exposure
