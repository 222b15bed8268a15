"""The calibrated demand systems have their target elasticities, by numerical differentiation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fidelio.blocks.households.households import Households
from fidelio.blocks.households.quintiles import Quintiles

STEP = 1e-5
# Kratena et al. (2017), Table 11: the own-price and the expenditure elasticity.
TABLE_11 = {
    "food": (-0.142, 0.612),
    "clothing": (-0.638, 1.275),
    "furniture": (-1.057, 1.463),
    "health": (-0.827, 1.196),
    "communication": (-0.886, 0.678),
    "recreation": (-0.504, 1.271),
    "finance": (-0.937, 1.0),
    "other": (-0.684, 1.0),
}


@pytest.fixture(
    scope="module",
    params=[(data, block) for data in ("sample", "real") for block in (Households, Quintiles)],
    ids=lambda pair: f"{pair[0]}-{pair[1].__name__}",
)
def calibrated(request):
    """A demand system, and the targets of its categories."""
    data, block = request.param
    economy = request.getfixturevalue(f"{data}_economy")
    spending = block(economy).spending
    targets = [TABLE_11[economy.axes["category"][at]] for at in spending.system]
    return spending.demand_system, *np.array(targets).T


def elasticities(system, at=0):
    """Shares, and compensated price and expenditure elasticities, at these log prices."""
    zero = np.zeros_like(system.base_shares)

    def log_quantity(log_price, log_spending):
        log_spending = zero[..., 0] + log_spending
        shares = system.shares(zero + at + log_price, log_spending)
        return np.log(shares) + log_spending[..., None] - log_price

    shares = system.shares(zero + at, zero[..., 0])
    expenditure = (log_quantity(0, STEP) - log_quantity(0, -STEP)) / (2 * STEP)
    uncompensated = np.stack(
        [
            (log_quantity(step, 0) - log_quantity(-step, 0)) / (2 * STEP)
            for step in STEP * np.eye(zero.shape[-1])
        ],
        axis=-1,
    )
    return shares, uncompensated + expenditure[..., None] * shares[..., None, :], expenditure


def test_elasticities_are_the_published_ones(calibrated):
    system, own_price, published = calibrated
    shares, compensated, expenditure = elasticities(system)
    assert_allclose(np.diagonal(compensated, axis1=-2, axis2=-1) - own_price, 0, atol=1e-6)
    assert_allclose(expenditure, published / (shares @ published)[..., None], atol=1e-6)


@pytest.mark.parametrize("spread", [0, 0.1])
def test_the_restrictions_of_demand_theory_hold(calibrated, spread):
    system = calibrated[0]
    log_price = np.random.default_rng(5).normal(0, spread, system.base_shares.shape[-1])
    shares, compensated, expenditure = elasticities(system, log_price)
    slutsky = shares[..., None] * compensated
    assert_allclose(shares.sum(axis=-1), 1, atol=1e-12, err_msg="adding-up")
    assert_allclose(np.vecdot(shares, expenditure), 1, atol=1e-8, err_msg="Engel aggregation")
    assert_allclose(slutsky, slutsky.swapaxes(-1, -2), atol=1e-8, err_msg="symmetry")
    assert_allclose(compensated.sum(axis=-1), 0, atol=1e-7, err_msg="homogeneity")
    assert np.linalg.eigvalsh(slutsky).max() < 1e-8, "negativity"
