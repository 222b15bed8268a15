"""What earlier years' searches reveal about the next one.

The equations change little from year to year, so how the step changed along earlier moves tells
where the root lies in those directions.
"""

import numpy as np

from fidelio.economy import Array

MEMORY = 100
# Old moves are only roughly right, so directions that they barely span are left out.
CUTOFF = 1e-4
# Shorter moves are mostly rounding.
SHORTEST = 1e-11


class Experience:
    """A least-squares secant correction to the step, fixed within a year.

    It only steers the search, so single precision does, at half the time.
    """

    def __init__(self, size: int) -> None:
        self.size, self.count = size, 0
        self.changes, self.corrections = np.zeros((2, MEMORY, size), np.float32)
        self.inverse = np.zeros((0, 0), np.float32)
        self.new: list[tuple[Array, Array]] = []
        self.previous: tuple[Array, Array] | None = None

    def review(self) -> None:
        """Fit the correction for a new search. The latest moves replace the oldest."""
        for move, change in self.new:
            row = self.count % MEMORY
            self.changes[row], self.corrections[row] = change, move + change
            self.count += 1
        if self.new:
            changes = self.changes[: self.count]
            self.inverse = np.linalg.pinv(changes @ changes.T, CUTOFF, hermitian=True)
        self.new, self.previous = [], None

    def improve(self, vector: Array, step: Array) -> Array:
        """Note this point, and return a better step from it."""
        if self.previous is not None:
            change = step - self.previous[1]
            if SHORTEST < (length := np.linalg.norm(change)) < np.inf:
                self.new.append(((vector - self.previous[0]) / length, change / length))
        self.previous = vector.copy(), step
        weights = self.inverse @ (self.changes[: self.count] @ step.astype(np.float32))
        return step - weights @ self.corrections[: self.count]
