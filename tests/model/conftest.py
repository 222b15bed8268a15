from functools import cache

import pytest

from tests.support.model import baseline_of

# Long enough for lags to matter, short enough to keep the suite quick.
UNTIL = 2019


@pytest.fixture(scope="session")
def short_baseline(sample_economy):
    """`short_baseline(model, settings)` solves the sample's baseline once."""

    @cache
    def solved(model="fidelio3", settings=""):
        return baseline_of(sample_economy, settings, model, until=UNTIL)

    return solved
