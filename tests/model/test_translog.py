"""The translog function, against the paper's worked example and numerical derivatives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from fidelio.blocks.production.translog import slutsky_matrix
from fidelio.translog import Translog, uniform_slutsky

# Kratena et al. (2017), Table 12, sec01: capital, labour, energy and imported materials.
SHARES = np.array([0.311, 0.243, 0.027, 0.059, 0.360])
GAMMA = np.array(
    [
        [-0.154, 0.056, -0.016, 0.060],
        [0.056, 0.006, 0.007, 0.015],
        [-0.016, 0.007, 0.026, 0.002],
        [0.060, 0.015, 0.002, -0.028],
    ]
)
STEP = 1e-6


def derivatives(function, point):
    """By each log price, on a new first axis."""
    steps = STEP * np.eye(len(point)).reshape(len(point), -1, *[1] * (point.ndim - 1))
    return np.stack([(function(point + h) - function(point - h)) / (2 * STEP) for h in steps])


def elasticities_of(translog):
    """Of each input per unit of output, share x cost / price, by each price."""

    def log_inputs(log_prices):
        log_cost, change = translog.share_change(log_prices)
        return np.log(change) + log_cost - log_prices

    return derivatives(log_inputs, np.zeros_like(translog.shares)).T


def calibrated(shares, elasticities, limit=5):
    return Translog(shares, slutsky_matrix(shares, elasticities), limit)


def elasticities_from(gamma, shares):
    """Eq. 40-41."""
    return gamma / shares[:, None] + shares - np.eye(len(shares))


@pytest.fixture(scope="module")
def awkward():
    """Shares from 1e-9 to 1, some of them 0, with elasticities that fit no cost function."""
    random = np.random.default_rng(5)
    shares = 10.0 ** -(9 * random.random((2000, 5)) ** 3) * (random.random((2000, 5)) > 0.15)
    shares[:, 1] += 1e-3
    shares /= shares.sum(axis=1, keepdims=True)
    return calibrated(shares, random.normal(0, 1.5, (2000, 4, 4)))


def test_the_worked_elasticities_of_spanish_agriculture():
    """Section 2.2.2. Table 12 is rounded to 0.0005, which allows 0.002 in an elasticity, and its
    demand for energy slopes slightly upward, which the projection mends."""
    printed = elasticities_from(GAMMA, SHARES[:4])
    translog = calibrated(SHARES, printed)
    found = elasticities_of(translog)
    assert_allclose([found[0, 0], found[0, 1], found[1, 0]], [-1.183, 0.422, 0.540], atol=0.003)
    assert_allclose(translog.gamma[:4, :4], GAMMA, atol=0.002)


def test_moderate_changes_follow_the_printed_equations():
    """Eq. 35-36, with parameters that are concave as they stand."""
    gamma = np.zeros((5, 5))
    gamma[:4, :4] = GAMMA - np.diag([0, 0, 0.01, 0])
    gamma[4, :] = gamma[:, 4] = -gamma.sum(axis=1)
    gamma[4, 4] = -gamma[4].sum()
    translog = calibrated(SHARES, elasticities_from(gamma[:4, :4], SHARES[:4]))
    for log_prices in np.log(1.15) * np.vstack([np.eye(5), -np.eye(5)]):
        log_cost, shares = translog.evaluate(log_prices)
        assert_allclose(shares, SHARES + gamma @ log_prices, atol=1e-12)
        assert log_cost == pytest.approx(SHARES @ log_prices + log_prices @ gamma @ log_prices / 2)


@pytest.mark.parametrize("spread", [0.05, 1, 4])
def test_shares_are_the_derivatives_of_cost_and_stay_shares(awkward, spread):
    log_prices = np.random.default_rng(1).normal(0, spread, awkward.shares.shape)
    log_cost, shares = awkward.evaluate(log_prices)
    assert_allclose(derivatives(lambda x: awkward.evaluate(x)[0], log_prices), shares, atol=1e-8)
    assert_allclose(shares.sum(axis=0), 1, atol=1e-12)
    assert (np.sign(shares) == np.sign(awkward.shares)).all()
    assert_allclose(awkward.evaluate(log_prices + 0.7)[0], log_cost + 0.7, atol=1e-12)
    straight = awkward.shares + np.einsum("nij,jn->in", awkward.gamma, log_prices)
    assert spread < 1 or (straight < 0).any(axis=0).mean() > 0.3


def test_any_elasticities_give_a_concave_symmetric_homogeneous_function(awkward):
    gamma, shares = awkward.gamma, awkward.shares.T
    assert_allclose(gamma, gamma.mT, atol=1e-14)
    assert_allclose(gamma.sum(axis=2), 0, atol=1e-12)
    hessian = gamma + shares[:, :, None] * (shares[:, None, :] - np.eye(5))
    assert np.linalg.eigvalsh(hessian).max() < 1e-12
    own = np.diagonal(hessian, axis1=1, axis2=2)[shares > 0] / shares[shares > 0]
    assert own.min() > -5.000001


def test_no_concave_matrix_is_nearer():
    """Against a general optimiser, over all matrices -LL' with rows that add up to 0."""
    asked = slutsky_matrix(SHARES, np.random.default_rng(3).normal(0, 0.7, (4, 4)))
    scale = np.sqrt(np.outer(SHARES, SHARES))

    def misses(free):
        root = np.vstack([free.reshape(4, 4), -free.reshape(4, 4).sum(axis=0)])
        return ((root @ root.T + asked) / scale).ravel()

    best = least_squares(misses, 0.1 * np.eye(4).ravel(), xtol=1e-14, ftol=1e-14)
    ours = SHARES[:, None] * elasticities_of(Translog(SHARES, asked))
    assert best.cost > 0.01
    assert_allclose(((asked - ours) / scale).ravel(), best.fun, atol=1e-5)


@pytest.mark.parametrize("elasticity", [0, 0.5, 1, 2])
def test_a_uniform_nest_has_the_elasticities_of_a_ces(elasticity):
    nest = Translog(SHARES, uniform_slutsky(SHARES, np.array(float(elasticity))))
    assert_allclose(elasticities_of(nest), elasticity * (SHARES - np.eye(5)), atol=1e-8)


def test_a_far_dearer_fuel_is_used_less_and_the_others_more():
    """The straight lines of eq. 43 turn these signs round as the share of coal nears 1."""
    shares = np.tile([0.55, 0.05, 0.2, 0.05, 0.15], (40, 1))
    nest = Translog(shares, uniform_slutsky(shares, np.array(0.5)))
    log_prices = np.outer(np.eye(5)[0], np.linspace(0, np.log(50), 40))
    log_cost, change = nest.share_change(log_prices)
    steps = np.diff(change * np.exp(log_cost - log_prices))
    assert (steps[0] < 0).all()
    assert (steps[1:] > 0).all()
