"""Labour supply by age and sex (FIDELIO 2, eq. 56)."""

import numpy as np

from fidelio.block import Values
from fidelio.economy import Array
from fidelio.mathematics import ratio
from fidelio.registry import INDEX, Coefficient, Instrument

COHORT = ("sex", "age")
SUPPLY = "FIDELIO 2: 56"

INSTRUMENT = Instrument(
    "cohort_participation", ("region", *COHORT), INDEX, "The participation of a sex and age group "
    "against its projection. An age names the five years that it starts; 65 is open-ended.",
    "index", 0, symbol="pi", equation=SUPPLY
)  # fmt: skip

COEFFICIENTS = (
    Coefficient("participation_rate", "The share of a group in the labour force in the base year. "
                "Only the pattern matters: the accounts give the total.", COHORT, 0, 1, "pi",
                SUPPLY),
    Coefficient("long_run_participation_rate", "The share that participation approaches.", COHORT,
                0, 1, equation=SUPPLY),
    Coefficient("participation_trend", "The yearly speed of that approach.", (), 0, 1,
                equation=SUPPLY),
)  # fmt: skip


def participation_rate(start: Array, end: Array, speed: Array, years: Array) -> Array:
    """A logistic path from the base year's rate to the long run's."""
    path = ratio(start * end, start + (end - start) * np.exp(-speed * years))
    return np.where(speed * years == 0, start, path)


def labour_force(population: Array, coefficient: Values) -> Array:
    """By year, region, sex and age, before it is scaled to the base year's accounts."""
    return population * participation_rate(
        coefficient.participation_rate,
        coefficient.long_run_participation_rate,
        coefficient.participation_trend[:, None, None],
        np.arange(len(population), dtype=float)[:, None, None, None],
    )
