"""Values over time, written in the scenario or kept in a CSV file or workbook."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path as FilePath
from typing import TYPE_CHECKING, Any

from fidelio.errors import InputError
from fidelio.policy import Path
from fidelio.scenario import names
from fidelio.scenario.sections import Section

if TYPE_CHECKING:
    from fidelio.tabular import Records

FILE_KEYS = ("file", "sheet", "column", "by")


class Percentage(float):
    """A fraction written with a per cent sign, so that its size is beyond doubt."""


@dataclass(frozen=True)
class Series:
    """A path; one from a file with a column for each code comes with its selector and code."""

    path: Path
    selection: dict[str, tuple[str, ...]]


def read_number(value: Any, section: Section, key: str) -> float:
    if isinstance(value, str) and re.fullmatch(r"\s*[+-]?\d{1,9}(\.\d+)?\s*%\s*", value):
        return Percentage(Decimal(value.replace("%", "").strip()).scaleb(-2))
    if type(value) not in (int, float):
        raise section.error(key, f"{key} needs a number without quotes, not {value!r}.")
    if not abs(value) < 1e300:
        raise section.error(key, f"{key} has the value {value}. Give a finite number.")
    return float(value)


def write_number(value: float) -> float | str:
    return f"{Decimal(repr(value)).scaleb(2):f}%" if isinstance(value, Percentage) else float(value)


def write_path(path: Path) -> dict[str, float | str]:
    return {str(year): write_number(value) for year, value in sorted(path.items())}


def names_file(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, dict) and bool(value.keys() & FILE_KEYS))


def read_series(section: Section, key: str, folder: FilePath) -> list[Series]:
    value = section.values[key]
    if names_file(value):
        return _from_file(section, key, folder)
    if not isinstance(value, dict) or not value:
        example = value if type(value) in (int, float) else "..."
        raise section.error(
            key, f"{key} needs the year in which it starts, as in {key} = {{ 2025 = {example} }}."
        )
    path: dict[int, float] = {}
    for year, number in value.items():
        if not re.fullmatch(r"[1-9][0-9]{3}", year) or isinstance(number, dict):
            raise section.error(key, f"{year!r} in {key} is not a year. Write 2025 = ...")
        path[int(year)] = read_number(number, section, key)
    return [Series(dict(sorted(path.items())), {})]


def _from_file(section: Section, key: str, folder: FilePath) -> list[Series]:
    from fidelio.tabular import Records, read_sheet

    value = section.values[key]
    options = Section(value if isinstance(value, dict) else {"file": value}, section.place(key), ())
    options.check_keys(FILE_KEYS)
    file, sheet, column, by = (options.text(option) for option in FILE_KEYS)
    if file is None or (column and by):
        raise section.error(key, f"{key} takes a file, and at most one of column and by.")
    location = locate(file, folder)
    if not location.is_file():
        raise section.error(
            key,
            f"there is no file {location}. Name a CSV file or workbook, relative to the scenario, "
            f"or write the path out: {key} = {{ 2025 = ... }}.",
        )
    try:
        records = Records.find(read_sheet(location, sheet), required=["year"])
        row = records.sheet.row(records.header)
        headings = {row[at]: name for name, at in records.columns.items() if name != "year"}
        if by and headings:
            return [
                Series(_column(records, name), {by: (code,)}) for code, name in headings.items()
            ]
        return [Series(_column(records, headings[_heading(records, column, list(headings))]), {})]
    except InputError as error:
        raise InputError(f"{error} (Read for {section.place(key)}.)") from None


def locate(file: str, folder: FilePath) -> FilePath:
    """A file that a scenario names, also one that was written on Windows."""
    return folder / file.replace("\\", "/")


def _heading(records: "Records", column: str | None, headings: list[str]) -> str:
    place = records.sheet.place(records.header)
    if column:
        return names.match("column", column, headings, place)
    if not headings:
        raise InputError(f"{place}: there is only a year column. Add one with the values.")
    if len(headings) > 1:
        raise InputError(
            f"{place}: there are several columns besides year ({', '.join(headings)}). Name one, "
            f'as in {{ file = "...", column = "{headings[-1]}" }}, or use by = "regions" if each '
            "column is a region."
        )
    return headings[0]


def _column(records: "Records", column: str) -> Path:
    """A blank cell is a year to interpolate; any other cell must be a number."""
    import polars as pl

    years = records.whole_numbers("year")
    records.check_unique(pl.DataFrame({"year": years}))
    path: dict[int, float] = {}
    cells = zip(years, records.text(column), records.numbers(column), strict=True)
    for record, (year, text, number) in enumerate(cells):
        if text is None:
            continue
        if not math.isfinite(number):
            raise records.error(record, column, f"{text!r} is not a number. Give one, or clear it.")
        if not 1000 <= year <= 9999:
            raise records.error(record, "year", f"{year} is not a year. Write all four digits.")
        path[int(year)] = Percentage(number) if "%" in text else float(number)
    if not path:
        raise records.sheet.error(records.header, records.columns[column], "the column is empty.")
    return dict(sorted(path.items()))
