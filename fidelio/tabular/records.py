"""A table with named columns, found below any titles and above any notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np
import polars as pl

from fidelio.economy import Array, Positions
from fidelio.errors import InputError
from fidelio.tabular.sheet import REMARKS, Sheet, column_letters
from fidelio.tabular.text import normalise

HEADER_DEPTH = 50


@dataclass(frozen=True, eq=False)
class Records:
    """`columns` maps each normalised heading to its position; `rows` are the rows with data."""

    sheet: Sheet
    header: int
    columns: Mapping[str, int]
    rows: Positions

    @staticmethod
    def header_row(
        sheet: Sheet, required: Sequence[str], aliases: Mapping[str, str] | None = None
    ) -> int | None:
        """The first row that has all these headings and is not a title, if any."""
        for row in range(min(sheet.height, HEADER_DEPTH)):
            found = set(_headings(sheet, row, aliases))
            if set(required) <= found and (required or not sheet.is_note(row)):
                return row
        return None

    @classmethod
    def find(
        cls,
        sheet: Sheet,
        required: Sequence[str],
        optional: Sequence[str] | None = None,
        *,
        aliases: Mapping[str, str] | None = None,
    ) -> "Records":
        """The table with the `required` headings; given `optional`, any other is an error."""
        header = cls.header_row(sheet, required, aliases)
        if header is None:
            raise _missing_headings(sheet, required, aliases)
        columns: dict[str, int] = {}
        headings = zip(sheet.row(header), _headings(sheet, header, aliases), strict=True)
        for position, (heading, key) in enumerate(headings):
            if key in REMARKS:
                continue
            if key in columns:
                earlier = sheet.first_column + columns[key]
                problem = f"{heading!r} also heads column {column_letters(earlier)}. Remove one."
                raise sheet.error(header, position, problem)
            if (
                key
                and optional is not None
                and key not in (known := list(dict.fromkeys([*required, *optional])))
            ):
                nearest = get_close_matches(key, known, n=1)
                fix = f"Did you mean {nearest[0]}?" if nearest else f"Use {', '.join(known)}."
                raise sheet.error(header, position, f"unknown column {heading!r}. {fix}")
            if key:
                columns[key] = position
        rows = np.arange(header + 1, sheet.height)
        if len(columns) > 1:
            rows = sheet.without_notes(rows)
        sheet.check_width(rows, header)
        return cls(sheet, header, columns, rows)

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, keep: pl.Series | np.ndarray | Sequence[bool]) -> "Records":
        return replace(self, rows=self.rows[np.asarray(keep, dtype=bool)])

    def place(self, record: int, column: str | None = None) -> str:
        return self.sheet.place(self.rows[record], self.columns.get(column or ""))

    def error(self, record: int, column: str | None, problem: str) -> InputError:
        return InputError(f"{self.place(record, column)}: {problem}")

    def text(self, column: str, *, required: bool = False) -> pl.Series:
        """The trimmed cells of a column; null where empty, or if there is no such column."""
        if column in self.columns:
            cells = self.sheet.column(self.columns[column], self.rows)
        else:
            cells = pl.repeat(None, len(self), dtype=pl.String, eager=True)
        if required:
            self._refuse_gaps(cells.is_null().to_numpy(), column)
        # Text that a spreadsheet would run as a formula is saved behind an apostrophe.
        return cells.str.replace(r"^'([=+\-@])", "${1}").alias(column)

    def numbers(self, column: str, *, required: bool = False) -> Array:
        """The numbers of a column; NaN where not available, or if there is no such column."""
        values = np.full(len(self), np.nan)
        if column in self.columns:
            values = self.sheet.numbers(self.rows, [self.columns[column]])[:, 0]
        if required:
            self._refuse_gaps(np.isnan(values), column)
        return values

    def whole_numbers(self, column: str) -> Positions:
        """A column such as years, with a whole number in every row."""
        values = self.numbers(column, required=True)
        if (broken := np.flatnonzero((values % 1 != 0) | (np.abs(values) >= 2**31))).size:
            found = self.text(column)[int(broken[0])]
            raise self.error(broken[0], column, f"{column} must be a whole number, not {found!r}.")
        return values.astype(np.intp)

    def check_unique(self, keys: pl.DataFrame) -> None:
        """Refuses two records with the same `keys`, which has a row for each record."""
        repeats = keys.select(~pl.struct(pl.all()).is_first_distinct()).to_series().arg_true()
        if repeats.len():
            key = keys.row(repeats[0])
            first = keys.head(repeats[0]).rows().index(key)
            raise self.error(
                repeats[0],
                keys.columns[-1],
                f"{', '.join(str(part) for part in key if part is not None)} is also in row "
                f"{self.sheet.lines[self.rows[first]]}. Keep one of the two.",
            )

    def _refuse_gaps(self, gaps: np.ndarray, column: str) -> None:
        if gaps.any():
            raise self.error(
                int(gaps.argmax()), column, f"{column} is missing. Fill it in or remove the row."
            )


def _headings(sheet: Sheet, row: int, aliases: Mapping[str, str] | None) -> list[str]:
    keys = (normalise(cell) for cell in sheet.row(row))
    return [(aliases or {}).get(key, key) for key in keys]


def _missing_headings(
    sheet: Sheet, required: Sequence[str], aliases: Mapping[str, str] | None
) -> InputError:
    rows = range(min(sheet.height, HEADER_DEPTH))
    absent = [
        [name for name in required if name not in _headings(sheet, row, aliases)] for row in rows
    ]
    best = min(rows, key=lambda row: len(absent[row]))
    return sheet.error(
        best,
        None,
        f"no column is headed {', '.join(absent[best])}. "
        f"The table needs a row with the headings {', '.join(required)}.",
    )
