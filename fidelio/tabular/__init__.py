"""The one reader of users' text files, CSV files and workbooks, as people save them.

`read_text` decodes a text file. `read_sheets` gives the cells of a file, folder or archive, and
`Records` finds named columns in a sheet. Every message names the file, the row and the column.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fidelio.tabular.files import SIZE_LIMIT, File, read_files
from fidelio.tabular.text import decode, normalise, read_text

if TYPE_CHECKING:
    from fidelio.tabular.reading import read_sheet, read_sheets, sheets_of
    from fidelio.tabular.records import Records
    from fidelio.tabular.sheet import Sheet

__all__ = [
    "SIZE_LIMIT",
    "File",
    "Records",
    "Sheet",
    "decode",
    "normalise",
    "read_files",
    "read_sheet",
    "read_sheets",
    "read_text",
    "sheets_of",
]


def __getattr__(name: str) -> Any:
    # These need polars, which reading a scenario file should not wait for.
    if name not in __all__:
        raise AttributeError(name)
    module = {"Records": "records", "Sheet": "sheet"}.get(name, "reading")
    return getattr(import_module(f"{__name__}.{module}"), name)
