"""How incomes reach the quintiles (FIDELIO 2, eq. 4-5 and 58). The quintile is the first axis."""

import numpy as np

from fidelio.economy import Array
from fidelio.mathematics import ratio

BALANCING_ROUNDS = 500


def wage_bridge(
    quintile_share: Array, skill_wages: Array, relative_wage: Array, sorting: Array
) -> Array:
    """Each quintile's share of each skill's wages, by quintile, region and skill (S in eq. 5).

    Better-paid skills lean to richer quintiles, and RAS meets the totals of both.
    """
    rank = np.arange(len(quintile_share))[:, None, None]
    bridge = np.where(skill_wages > 0, relative_wage, 1) ** (rank * sorting[:, None])
    skill_share = skill_wages / skill_wages.sum(axis=-1, keepdims=True)
    for _ in range(BALANCING_ROUNDS):
        bridge *= ratio(quintile_share, np.vecdot(bridge, skill_share))[..., None]
        bridge /= bridge.sum(axis=0)
    return bridge


def unemployment_benefits(replacement_rate: Array, net_wage: Array, unemployed: Array) -> Array:
    """br x w x (1 - t_S - t_Y) x UN (eq. 58)."""
    return replacement_rate * net_wage * unemployed


def income_tax(national_tax: Array, base_rate: Array, taxable: Array) -> Array:
    """Each quintile pays its base-year rate, all moved by the same points to give the total."""
    points = (national_tax - (base_rate * taxable).sum(axis=0)) / taxable.sum(axis=0)
    return (base_rate + points) * taxable


def dividend(recycled: Array, weights: Array) -> Array:
    """Recycled revenue in proportion to the weights; in equal parts if there are none."""
    return recycled * ratio(weights, weights.sum(axis=0), 1 / len(weights))
