"""Connections to a warehouse. Keep them short: while one is open, other processes may wait.

    with reading(path) as connection: ...
    with writing(path) as connection, transaction(connection): ...

Both bring an older file up to date, and first commit any staged runs if the file is free.
"""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fidelio.errors import InputError
from fidelio_warehouse.files import (
    BusyError,
    Connection,
    StorageError,
    locate,
    open_file,
    storage_errors,
    transaction,
    turn_to_write,
)
from fidelio_warehouse.schema import read_format, upgrade

__all__ = ["BusyError", "Connection", "StorageError", "reading", "transaction", "writing"]

logger = logging.getLogger(__name__)


@contextmanager
def writing(path: str | os.PathLike[str], *, wait: bool = True) -> Iterator[Connection]:
    """Raises BusyError, naming the holder, if the file is not free within a few seconds."""
    path = locate(path)
    with open_file(path, read_only=True, wait=wait) as connection:
        refuse_copy(connection, path)
    with (
        turn_to_write(path, wait),
        storage_errors(path),
        open_file(path, read_only=False, wait=wait) as connection,
    ):
        upgrade(connection, read_format(connection, path))
        yield connection


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[Connection]:
    path = locate(path)
    with open_file(path, read_only=True) as connection:
        found = read_format(connection, path)
        if found.is_copy or found.is_current:
            yield connection
            return
    try:
        with writing(path, wait=found.needs_migration):
            pass
    except (BusyError, StorageError):
        if found.needs_migration:
            raise
    with open_file(path, read_only=True) as connection:
        yield connection


def refuse_copy(connection: Connection, path: Path) -> None:
    if read_format(connection, path).is_copy:
        raise InputError(
            f"{path} is a read-only copy made by `fidelio publish`. "
            "Name the warehouse that it came from with --warehouse."
        )
