"""Checks of a warehouse's data and of a run's results.

Each check is defined once, in suites/. `check_data` runs them with Great Expectations;
`identities` runs them in SQL alone, which is quick enough to do around every solve.
"""

from pathlib import Path

from duckdb import DuckDBPyConnection

from fidelio_checks.outcome import Finding, Outcome
from fidelio_checks.subjects import Limits, data_subjects

__all__ = ["Finding", "Outcome", "check_data"]


def check_data(
    connection: DuckDBPyConnection, *, limits: Limits | None = None, docs: Path | None = None
) -> Outcome:
    """Run every suite on a warehouse, and write Data Docs into the folder `docs` if given.

    `limits` holds the least and greatest value of each coefficient that the models need.
    """
    from fidelio_checks.expectations import validate

    return validate(connection, data_subjects(connection, limits, sources=True), docs)
