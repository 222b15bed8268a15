"""CSV files, with whichever separator they use."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import polars as pl

from fidelio.errors import InputError
from fidelio.tabular.files import File
from fidelio.tabular.sheet import Sheet, check_cells, trim
from fidelio.tabular.text import decode_with_guess

# In order of preference: a file with semicolons and decimal commas splits evenly on both.
DELIMITERS = "\t;|,"
BATCH = 500_000


def read_delimited(file: File) -> Sheet:
    text, guess = decode_with_guess(file.data, file.source)
    declared = re.match(r'"?sep=(.)"?[ ,;\t]*\n', text, re.IGNORECASE)
    delimiter = declared[1] if declared else _delimiter(text)
    check_cells(text.count(delimiter) + text.count("\n"), file.source)

    batches, batch, lengths, lines = [], [], [0], []
    for line, row in _rows(text, delimiter, file.source):
        if "".join(row).strip() and not (declared and line == 1):
            batch += row
            lengths.append(len(row))
            lines.append(line)
        if len(batch) > BATCH:
            batches.append(trim(pl.Series(batch, dtype=pl.String)))
            batch = []
    batches.append(trim(pl.Series(batch, dtype=pl.String)))
    return Sheet(
        file.source,
        file.name,
        pl.concat(batches, rechunk=True),
        np.cumsum(lengths),
        np.array(lines, dtype=np.intp),
        delimiter=delimiter,
        guessed_encoding=guess,
    )


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _rows(text: str, delimiter: str, source: str) -> Iterator[tuple[int, list[str]]]:
    # A last line of its own shows whether a quote was left open: it is then swallowed.
    end = "\0"
    reader = csv.reader(_lines(f"{text}\n{end}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if row == [end]:
                return
            if row and row[-1].endswith(end):
                break
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(
        f"{source}, row {line}: a quotation mark is never closed, or a cell is endless. "
        "The file may be cut short: download or save it again."
    )


def _delimiter(text: str) -> str:
    """The separator that gives the most rows the same number of cells."""
    sample = list(islice((line for line in _lines(text) if line.strip()), 100))
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in sample]

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in unquoted if delimiter in line)
        return max(counts.values(), default=0)

    best = max(map(agreement, DELIMITERS))
    # Titles and notes hold commas too, so a rarer separator need not quite match their count.
    return next((each for each in DELIMITERS if agreement(each) > 0.6 * best), ",")
