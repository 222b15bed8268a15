"""Finding a root with SciPy."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import LinAlgWarning
from scipy.optimize import root

from fidelio.block import Year
from fidelio.economy import Array

TOLERANCE = 1e-9
# A search ends after this share of its evaluations without halving its error.
PATIENCE = 0.3

# A function of the vector that gives the errors to judge by, the step to take, and the year.
Stepper = Callable[[Array], tuple[Array, Array, Year]]

OPTIONS: dict[str, dict[str, Any]] = {
    "anderson": {"line_search": None, "jac_options": {"alpha": 1, "M": 20, "w0": 1e-4}},
    "krylov": {"line_search": "armijo", "jac_options": {"inner_maxiter": 30, "rdiff": 1e-7}},
}


@dataclass
class Attempt:
    """The best point of a search; `failure` is where it met a value that is not finite."""

    vector: Array
    errors: Array | None = None
    year: Year | None = None
    error: float = np.inf
    evaluations: int = 0
    failure: int | None = None


class Finished(Exception):
    """Ends SciPy's search from inside, which spares evaluating its last point again."""


def find_root(
    stepper: Stepper, start: Array, method: str, limit: int, tolerance: float = TOLERANCE
) -> Attempt:
    """Search until every error is within `tolerance`, or for `limit` evaluations."""
    best = Attempt(start)
    milestone, reached_at = np.inf, 0

    def step_from(vector: Array) -> Array:
        nonlocal milestone, reached_at
        errors, step, year = stepper(vector)
        best.evaluations += 1
        error = float(np.abs(errors).max())
        if not np.isfinite(error):
            best.failure = int(np.isfinite(errors).argmin())
            raise Finished
        if error < best.error:
            best.vector, best.errors, best.year, best.error = vector.copy(), errors, year, error
        if error < milestone / 2:
            milestone, reached_at = error, best.evaluations
        stalled = best.evaluations - reached_at > PATIENCE * limit
        if error <= tolerance or stalled or best.evaluations >= limit:
            raise Finished
        return step

    options = {**OPTIONS[method], "fatol": 0, "maxiter": limit}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        # Anderson's history grows collinear as it converges.
        warnings.simplefilter("ignore", LinAlgWarning)
        try:
            root(step_from, start, method=method, options=options)
        except Finished:
            pass
        except ValueError as error:
            if "Jacobian inversion yielded zero vector" not in str(error):
                raise
    return best
