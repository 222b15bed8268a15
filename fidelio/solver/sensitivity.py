"""How targets respond to their instruments, which tells the solver how far to move each."""

from dataclasses import dataclass

import numpy as np

from fidelio.block import Year
from fidelio.economy import Array
from fidelio.solver.feedback import Feedback
from fidelio.solver.roots import find_root
from fidelio.solver.system import System

NUDGE = 1e-3
ACCURACY = 1e-6
# Units of a target are nudged together in this many batches, as they mostly affect themselves.
BATCHES = 3


@dataclass(frozen=True)
class Sensitivity:
    """Derivatives of the misses, and of the model's unknowns, with respect to the controls.

    `to_totals` is by unit and total: what the totals of a unit's `regions` do to its miss.
    """

    misses: Array
    unknowns: Array
    inverse: Array
    to_totals: Array
    regions: Array
    evaluations: int

    def moves(self, misses: Array, totals: Array) -> Array:
        """For the misses that will be left once the model's totals have changed by `totals`."""
        return -self.inverse @ (misses + np.vecdot(self.to_totals, self.regions @ totals))


def measure_sensitivity(system: System, vector: Array, feedback: Feedback) -> Sensitivity | None:
    """By finite differences, solving the model at each nudge; None if it does not solve."""
    equations, size = system.equations, system.equations.size
    members = np.concatenate([control.members for control in system.controls])
    evaluations = 0

    def settle(start: Array, moves: Array) -> tuple[Array, Array] | None:
        nonlocal evaluations
        misses = moves

        def stepper(unknowns: Array) -> tuple[Array, Array, Year]:
            nonlocal misses
            residual, now = system.evaluate(np.concatenate([unknowns, moves]))
            misses = residual[size:]
            return residual[:size], feedback.step(residual[:size]), now

        attempt = find_root(stepper, start, "anderson", 100, ACCURACY)
        evaluations += attempt.evaluations
        return (attempt.vector, misses) if attempt.error <= ACCURACY else None

    if (centre := settle(vector[:size], vector[size:])) is None:
        return None
    misses = np.zeros((len(members), len(members)))
    unknowns = np.zeros((size, len(members)))
    for units in system.split(np.arange(len(vector), dtype=float) - size)[1:]:
        for first in range(min(BATCHES, len(units))):
            batch = units[first::BATCHES].astype(int)
            moves = vector[size:].copy()
            moves[batch] += NUDGE
            if (nudged := settle(centre[0], moves)) is None:
                return None
            # A response is put down to the units of the batch that share a region with it.
            alone = len(batch) == 1
            overlap = (members @ members[batch].T > 0) | alone
            shares = overlap / np.maximum(overlap.sum(axis=1, keepdims=True), 1)
            misses[:, batch] = shares * ((nudged[1] - centre[1]) / NUDGE)[:, None]
            own = members[batch].T[equations.regions] + alone > 0
            unknowns[:, batch] = own * ((nudged[0] - centre[0]) / NUDGE)[:, None]
    nudged_totals = [
        system.evaluate(np.concatenate([centre[0] + NUDGE * cells, vector[size:]]))[0][size:]
        for cells in feedback.cells
    ]
    to_totals = (np.array(nudged_totals) - centre[1]).T / NUDGE
    gdp = members * equations.economy.parameters["gdp"]
    regions = gdp / gdp.sum(axis=1, keepdims=True)
    evaluations += feedback.count
    return Sensitivity(misses, unknowns, np.linalg.pinv(misses), to_totals, regions, evaluations)
