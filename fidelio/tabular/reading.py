"""From a path to its sheets."""

from collections.abc import Iterable
from pathlib import Path

from fidelio.errors import InputError
from fidelio.tabular.delimited import read_delimited
from fidelio.tabular.files import File, read_files
from fidelio.tabular.sheet import Sheet
from fidelio.tabular.text import normalise
from fidelio.tabular.workbook import read_workbook


def sheets_of(files: Iterable[File]) -> list[Sheet]:
    """The CSV files and worksheets that are not empty, told apart by content."""
    sheets: list[Sheet] = []
    for file in files:
        sheets += read_workbook(file) if file.is_workbook else [read_delimited(file)]
    return [sheet for sheet in sheets if sheet.height]


def read_sheets(path: str | Path) -> list[Sheet]:
    """Every sheet of a CSV file, a workbook, or a folder or archive of them."""
    sheets = sheets_of(read_files(path))
    if not sheets:
        raise InputError(f"{path} is empty. Check that it was saved or downloaded in full.")
    return sheets


def read_sheet(path: str | Path, name: str | None = None) -> Sheet:
    """The only sheet of a file, or the one with this name."""
    sheets = read_sheets(path)
    chosen = [sheet for sheet in sheets if not name or normalise(sheet.name) == normalise(name)]
    if len(chosen) != 1:
        problem = f"has no single sheet {name!r}" if name else "has several sheets"
        names = ", ".join(sheet.name for sheet in sheets)
        raise InputError(f"{path} {problem}. Name or keep one of: {names}.")
    return chosen[0]
