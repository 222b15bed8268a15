"""The translog unit cost function (FIDELIO 2, eq. 35-37), kept to positive shares.

Inputs are on the last axis for calibration, as linear algebra wants them, and on the first for
evaluation. Prices are logs that are 0 at the point of calibration.

As printed, shares are straight lines in log prices, so a large shock takes some below zero. Here
the quadratic term is written as a sum of squares, each of one price ratio t:

    ln c = s.x + x'Gx / 2 = s.x + sum of +-t^2 / 2, where t = b.x and G = sum of +-bb'

A square moves shares along its b. Every input's share is divided among the squares beforehand, and
a square turns into a straight line before it has used up its part. So the function is exactly the
translog near the point of calibration, tends to Cobb-Douglas far from it, and its derivatives are
everywhere shares that are positive and add up to 1.
"""

import numpy as np

from fidelio.economy import Array
from fidelio.mathematics import ratio

# Eigenvalues smaller than this are rounding.
NEGLIGIBLE = 1e-12
# A square bends once it has used this part of the share allotted to it, and stops at twice that.
KNEE = 0.45


def outer(first: Array, second: Array) -> Array:
    return first[..., :, None] * second[..., None, :]


def uniform_slutsky(shares: Array, elasticity: Array) -> Array:
    """Shares times price elasticities, where all pairs of inputs substitute equally well."""
    own = shares[..., None] * np.eye(shares.shape[-1])
    return elasticity[..., None, None] * (outer(shares, shares) - own)


def bent_square(ratios: Array, knee: Array) -> tuple[Array, Array]:
    """t^2 / 2 and its slope up to the knee; beyond, the slope levels off at twice the knee's."""
    beyond = np.maximum(ratios / knee - 1, 0)
    bend = -np.expm1(-beyond)
    inside = ratios - knee * beyond
    return inside**2 / 2 + knee**2 * (2 * beyond - bend), inside + knee * bend


def leading(values: Array, count: int = 1) -> Array:
    """The array with its last axes first, and contiguous: sums over short axes are far quicker."""
    return np.ascontiguousarray(np.moveaxis(values, range(-count, 0), range(count)))


def nearest_concave(shares: Array, slutsky: Array, limit: Array | float) -> tuple[Array, Array]:
    """The principal elasticities of substitution, and their directions.

    Scaled by the roots of the shares, a homogeneous Slutsky matrix lies in the space orthogonal to
    those roots, and a concave one has no negative elasticity there. Projecting onto the space and
    bounding the eigenvalues gives the nearest such matrix in the Frobenius norm.
    """
    roots = np.sqrt(shares)
    scale = outer(roots, roots)
    homogeneous = np.eye(shares.shape[-1]) - scale
    elasticities, directions = np.linalg.eigh(homogeneous @ ratio(-slutsky, scale) @ homogeneous)
    return np.clip(elasticities, 0, limit), homogeneous @ directions


class Translog:
    """The cost function with these shares, and the nearest concave matrix to `slutsky`.

    `slutsky` is symmetric, and holds each input's share times its price elasticities. No elasticity
    of substitution exceeds `limit`. An input without a share never gets one.
    """

    def __init__(self, shares: Array, slutsky: Array, limit: Array | float = np.inf) -> None:
        self.shares = leading(shares)
        elasticities, directions = nearest_concave(shares, slutsky, limit)
        parts, signs = [], []
        for sign in (1.0, -1.0):
            curvature = sign * (1 - elasticities)
            weights = np.sqrt(np.where(curvature > NEGLIGIBLE, curvature, 0))
            # The symmetric root is unique, so the order of the inputs does not matter.
            root = (directions * weights[..., None, :]) @ directions.mT
            parts.append(root * np.sqrt(shares)[..., None, :])
            signs += [sign] * shares.shape[-1]
        squares = leading(np.concatenate(parts, axis=-2), 2)
        used = np.abs(squares).reshape(len(signs), -1).max(axis=1) > NEGLIGIBLE
        # By square and input, and by square.
        self.squares, self.signs = squares[used], np.array(signs)[used]
        self.moves = np.einsum("k,ki...->ki...", self.signs, self.squares)
        self.upper_knee, self.lower_knee = self.knees()

    @property
    def gamma(self) -> Array:
        """The second-order parameters of eq. 35, with the inputs last."""
        return np.einsum("ki...,kj...->...ij", self.moves, self.squares)

    def knees(self) -> tuple[Array, Array]:
        """Where each square starts to bend, as its t rises and as it falls."""
        size = np.abs(self.squares)
        # The root leaves more for small squares, which a large change in a minor price can stretch.
        claim = np.sqrt(size * size.sum(axis=1, keepdims=True))
        pace = ratio(self.moves, self.shares * ratio(claim, claim.sum(axis=0)))
        upper, lower = KNEE / np.maximum([-pace.min(axis=1), pace.max(axis=1)], NEGLIGIBLE)
        return upper, -lower

    def evaluate(self, log_prices: Array) -> tuple[Array, Array]:
        """The log unit cost (eq. 35), and the cost shares, which are its derivatives (eq. 36)."""
        ratios = np.einsum("ki...,i...->k...", self.squares, log_prices)
        cost, slope = bent_square(ratios, np.where(ratios > 0, self.upper_knee, self.lower_knee))
        first_order = np.einsum("i...,i...->...", self.shares, log_prices)
        return (
            first_order + np.einsum("k,k...->...", self.signs, cost),
            self.shares + np.einsum("ki...,k...->i...", self.moves, slope),
        )

    def share_change(self, log_prices: Array) -> tuple[Array, Array]:
        """The log unit cost, and each share over its calibrated value."""
        log_cost, shares = self.evaluate(log_prices)
        return log_cost, ratio(shares, self.shares, 1)
