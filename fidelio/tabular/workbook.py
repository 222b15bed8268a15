"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator

import fastexcel
import numpy as np
import polars as pl

from fidelio.errors import InputError
from fidelio.tabular.files import ZIP_MARK, File
from fidelio.tabular.sheet import Sheet, check_cells, trim


def read_workbook(file: File) -> Iterator[Sheet]:
    _check_extent(file)
    try:
        reader = fastexcel.read_excel(file.data)
        for name in reader.sheet_names:
            yield _read_sheet(reader, name, f"{file.source}, sheet {name}")
    except fastexcel.FastExcelError as error:
        raise InputError(
            f"{file.source} cannot be read as a workbook ({str(error).splitlines()[0]}). "
            "Save it again as .xlsx, without a password."
        ) from None


def _check_extent(file: File) -> None:
    """One stray cell in a far corner would make the reader fill memory with empty ones."""
    if not file.data.startswith(ZIP_MARK):
        return
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                with archive.open(name) as stream:
                    extent = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)', stream.read(4096))
                if extent:
                    width = sum(26**at * (code - 64) for at, code in enumerate(extent[1][::-1]))
                    check_cells(width * int(extent[2]), file.source)


def _read_sheet(reader: fastexcel.ExcelReader, name: str, source: str) -> Sheet:
    def load(dtype: fastexcel.DType) -> fastexcel.ExcelSheet:
        return reader.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)

    as_text = load("string")
    if not as_text.width or not as_text.height:
        nothing = np.zeros(1, dtype=np.intp)
        return Sheet(source, name, pl.Series(dtype=pl.String), nothing, nothing[:0])
    batch, failures = as_text.to_arrow_with_errors()
    frame = pl.DataFrame(batch)
    height, width = frame.shape
    by_column = trim(pl.concat(frame.get_columns(), rechunk=True))
    # A formula that failed must not pass for an empty cell, which counts as zero.
    for failure in failures.errors if failures else ():
        row, column = failure.offset_position
        if "Error" in failure.detail:
            by_column[column * height + row] = "#ERROR"

    # As text, numbers are rounded; as numbers, text such as "1.234" is read with a decimal point.
    # Only true numbers can be read as booleans, which tells the two apart.
    stored = load("float").to_polars().to_numpy(writable=True)
    is_number = load("boolean").to_polars().select(pl.all().is_not_null()).to_numpy()
    is_flag = by_column.is_in(["true", "false"]).fill_null(False).to_numpy()
    stored[~is_number | is_flag.reshape(width, height).T] = np.nan

    index = np.arange(height * width).reshape(width, height).T
    rows = np.flatnonzero(by_column.is_not_null().to_numpy()[index].any(axis=1))
    return Sheet(
        source,
        name,
        by_column.gather(index[rows].ravel()),
        np.arange(len(rows) + 1) * width,
        rows + 1,
        stored=stored[rows].ravel(),
        first_column=as_text.selected_columns[0].absolute_index,
    )
