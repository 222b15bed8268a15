"""The options that commands share."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

DEFAULT_WAREHOUSE = Path("fidelio.duckdb")


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


WarehouseOption = Annotated[
    Path,
    typer.Option(
        "--warehouse", envvar="FIDELIO_WAREHOUSE", metavar="PATH", help="The DuckDB file."
    ),
]
FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print the result.")
]


def split(values: Iterable[str] | None) -> list[str]:
    """The items of an option that may be repeated, or list its items with commas."""
    items = (item.strip() for value in values or () for item in value.split(","))
    return [item for item in items if item]
