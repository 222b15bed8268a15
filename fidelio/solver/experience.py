"""What earlier years' searches reveal about the next one.

The equations change little from year to year, so how the step changed along earlier moves tells
where the root lies in those directions.
"""

from collections import deque

import numpy as np

from fidelio.economy import Array

MEMORY = 100
# Old moves are only roughly right, so directions that they barely span are left out.
CUTOFF = 1e-4
# Shorter moves are mostly rounding.
SHORTEST = 1e-11


class Experience:
    """A least-squares secant correction to the step, fixed within a year."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.moves: deque[Array] = deque(maxlen=MEMORY)
        self.changes: deque[Array] = deque(maxlen=MEMORY)
        self.previous: tuple[Array, Array] | None = None
        self.fit: tuple[Array, Array, Array] | None = None

    def review(self) -> None:
        """Fit the correction for a new search."""
        self.previous = None
        if self.moves:
            changes = np.array(self.changes)
            inverse = np.linalg.pinv(changes @ changes.T, CUTOFF, hermitian=True)
            self.fit = changes, inverse, np.array(self.moves) + changes

    def improve(self, vector: Array, step: Array) -> Array:
        """Note this point, and return a better step from it."""
        if self.previous is not None:
            change = step - self.previous[1]
            if SHORTEST < (length := np.linalg.norm(change)) < np.inf:
                self.moves.append((vector - self.previous[0]) / length)
                self.changes.append(change / length)
        self.previous = vector.copy(), step
        if self.fit is None:
            return step
        changes, inverse, corrections = self.fit
        return step - (inverse @ (changes @ step)) @ corrections
