"""Where selections meet. A selection is a box: every combination of its positions on each axis."""

from collections.abc import Iterable
from math import prod

import numpy as np

from fidelio.economy import Positions

Box = tuple[Positions, ...]


def intersection(first: Box, second: Box) -> Box | None:
    shared = tuple(np.intersect1d(ours, theirs) for ours, theirs in zip(first, second, strict=True))
    return shared if all(len(positions) for positions in shared) else None


def subtract(box: Box, others: Iterable[Box]) -> list[Box]:
    """The cells of a box that lie in none of the others, as boxes that do not meet."""
    pieces = [box]
    for other in others:
        pieces = [rest for piece in pieces for rest in _outside(piece, other)]
    return pieces


def size(box: Iterable[Positions]) -> int:
    return prod(len(positions) for positions in box)


def _outside(box: Box, other: Box) -> list[Box]:
    if (shared := intersection(box, other)) is None:
        return [box]
    slabs = [
        (*shared[:axis], np.setdiff1d(box[axis], shared[axis]), *box[axis + 1 :])
        for axis in range(len(box))
    ]
    return [slab for slab in slabs if size(slab)]
