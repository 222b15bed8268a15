"""The options that commands share."""

import re
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from fidelio.errors import InputError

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


def split_years(values: Iterable[str] | None) -> list[int]:
    """The years of an option such as `--years 2025-2030,2050`."""
    years: list[int] = []
    for item in split(values):
        found = re.fullmatch(r"(\d{4})(?:\s*-\s*(\d{4}))?", item)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise InputError(f"--years: {item!r} is not a year or a range, such as 2025-2030.")
        years += range(int(found[1]), int(found[2] or found[1]) + 1)
    return years
