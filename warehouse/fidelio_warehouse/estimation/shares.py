"""What the translog and the almost ideal demand system share: shares linear in log prices."""

from collections.abc import Sequence

import numpy as np

from fidelio.economy import Array
from fidelio_warehouse.estimation.regression import Parameters, Terms


def pair(first: str, second: str) -> str:
    """The name of a price parameter. It is the same both ways, which imposes symmetry."""
    return " ".join(sorted((first, second)))


def price_terms(share: str, relative_prices: Terms) -> Terms:
    return {pair(share, other): price for other, price in relative_prices.items()}


def slutsky(parameters: Parameters, labels: Sequence[str], shares: Array) -> Array:
    """Shares times compensated price elasticities (FIDELIO 2, eq. 25 and 40-41).

    The last label has no equation; its parameters follow from homogeneity.
    """
    priced = labels[:-1]
    gamma = np.array([[parameters[pair(row, column)] for column in priced] for row in priced])
    completion = np.vstack([np.eye(len(priced)), -np.ones(len(priced))])
    return completion @ gamma @ completion.T + np.outer(shares, shares) - np.diag(shares)
