"""The translog unit cost function (FIDELIO 2, eq. 35-37), kept to positive shares.

Inputs are on the last axis, and prices are logs that are 0 at the point of calibration.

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


def outer(first: Array, second: Array) -> Array:
    return first[..., :, None] * second[..., None, :]


def uniform_slutsky(shares: Array, elasticity: Array) -> Array:
    """Shares times price elasticities, where all pairs of inputs substitute equally well."""
    own = shares[..., None] * np.eye(shares.shape[-1])
    return elasticity[..., None, None] * (outer(shares, shares) - own)


def bent_square(ratios: Array, knee: Array) -> tuple[Array, Array]:
    """t^2 / 2 and its slope up to the knee; beyond, the slope levels off at twice the knee's."""
    distance = ratios / knee
    inside = np.minimum(distance, 1)
    beyond = distance - inside
    bend = -np.expm1(-beyond)
    return knee**2 * (inside**2 / 2 + 2 * beyond - bend), knee * (inside + bend)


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
        self.shares = shares
        elasticities, directions = nearest_concave(shares, slutsky, limit)
        parts, signs = [], []
        for sign in (1.0, -1.0):
            curvature = sign * (1 - elasticities)
            weights = np.sqrt(np.where(curvature > NEGLIGIBLE, curvature, 0))
            # The symmetric root is unique, so the order of the inputs does not matter.
            root = (directions * weights[..., None, :]) @ directions.mT
            parts.append(root * np.sqrt(shares)[..., None, :])
            signs += [sign] * shares.shape[-1]
        squares = np.concatenate(parts, axis=-2)
        used = np.abs(squares).reshape(-1, *squares.shape[-2:]).max(axis=(0, 2)) > NEGLIGIBLE
        self.squares, self.signs = (
            np.ascontiguousarray(squares[..., used, :]),
            np.array(signs)[used],
        )
        self.upper_knee, self.lower_knee = self.knees()

    @property
    def gamma(self) -> Array:
        """The second-order parameters of eq. 35."""
        return (self.squares.mT * self.signs) @ self.squares

    def knees(self) -> tuple[Array, Array]:
        """Where each square has used half of the share allotted to it, as t rises and falls."""
        size = np.abs(self.squares)
        # The root leaves more for small squares, which a large change in a minor price can stretch.
        claim = np.sqrt(size * size.sum(axis=-1, keepdims=True))
        allotted = self.shares[..., None, :] * ratio(claim, claim.sum(axis=-2, keepdims=True))
        pace = ratio(self.squares * self.signs[:, None], allotted)
        losing = np.stack([(-pace).max(axis=-1), pace.max(axis=-1)])
        upper, lower = 0.5 / np.maximum(losing, NEGLIGIBLE)
        return upper, -lower

    def evaluate(self, log_prices: Array) -> tuple[Array, Array]:
        """The log unit cost (eq. 35), and the cost shares, which are its derivatives (eq. 36)."""
        ratios = np.einsum("...ki,...i->...k", self.squares, log_prices)
        cost, slope = bent_square(ratios, np.where(ratios > 0, self.upper_knee, self.lower_knee))
        shares = self.shares + np.einsum("...ki,...k->...i", self.squares, slope * self.signs)
        return np.einsum("...i,...i->...", self.shares, log_prices) + cost @ self.signs, shares

    def share_change(self, log_prices: Array) -> tuple[Array, Array]:
        """The log unit cost, and each share over its calibrated value."""
        log_cost, shares = self.evaluate(log_prices)
        return log_cost, ratio(shares, self.shares, 1)
