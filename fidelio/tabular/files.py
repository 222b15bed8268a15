"""The bytes of a file, a folder or an archive, within the size limit."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from fidelio.errors import InputError

SIZE_LIMIT = 10**9
TABLE_SUFFIXES = frozenset(
    {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".rda", ".rdata"}
)
ARCHIVE_SUFFIXES = frozenset({".zip", ".gz"})
ZIP_MARK = b"PK\x03\x04"
# R compresses its data files in any of these ways.
COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
DAMAGE = (zipfile.BadZipFile, OSError, zlib.error, lzma.LZMAError, EOFError)


@dataclass(frozen=True)
class File:
    """`source` names the file in messages, and `name` is its name without folder or ending."""

    source: str
    name: str
    data: bytes

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((ZIP_MARK, b"\xd0\xcf\x11\xe0"))


def check_size(size: int, source: str) -> None:
    if size > SIZE_LIMIT:
        raise InputError(
            f"{source} holds more than the limit of {SIZE_LIMIT / 1e6:,.0f} MB, unpacked. "
            "Keep only the year and the regions that you need."
        )


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size, str(path))
        with path.open("rb") as stream:
            data = stream.read(SIZE_LIMIT + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    check_size(len(data), str(path))
    return data


def read_files(path: str | Path) -> list[File]:
    """The file itself, or the tables in a folder, a zip archive or a gzip file."""
    path = Path(path)
    paths = [path]
    if path.is_dir():
        paths = sorted(item for item in path.iterdir() if item.is_file() and _is_table(item.name))
        check_size(sum(item.stat().st_size for item in paths), str(path))
    files: list[File] = []
    for item in paths:
        for file in _unpack(File(str(item), item.stem, read_bytes(item))):
            files.append(file)
            check_size(sum(len(each.data) for each in files), str(path))
    if not files:
        raise InputError(f"{path} holds no CSV file or workbook.")
    return files


def _is_table(name: str) -> bool:
    """Leaves out what macOS and Excel put beside a file."""
    path = PurePosixPath(name.replace("\\", "/"))
    hidden = path.name.startswith((".", "~$")) or "__MACOSX" in path.parts
    return not hidden and path.suffix.lower() in TABLE_SUFFIXES | ARCHIVE_SUFFIXES


def _unpack(file: File, depth: int = 0) -> Iterator[File]:
    try:
        if file.data.startswith(tuple(COMPRESSIONS)):
            members = iter([_decompress(file)])
        elif file.data.startswith(ZIP_MARK) and not _is_zipped_workbook(file):
            members = _unzip(file)
        else:
            yield file
            return
        if depth > 1:
            raise InputError(f"{file.source} is an archive inside an archive. Unpack it first.")
        for member in members:
            yield from _unpack(member, depth + 1)
    except DAMAGE:
        raise InputError(
            f"{file.source} is damaged or cut short. Download or save it again."
        ) from None
    except (RuntimeError, NotImplementedError):
        raise InputError(
            f"{file.source} has a password or an unusual compression. Unpack it first."
        ) from None


def _decompress(file: File) -> File:
    opener = next(opener for mark, opener in COMPRESSIONS.items() if file.data.startswith(mark))
    with opener(io.BytesIO(file.data)) as stream:
        # These formats do not state their size reliably, so measure it before holding it in memory.
        while stream.read(2**24):
            check_size(stream.tell(), file.source)
        stream.seek(0)
        return File(file.source, PurePosixPath(file.name).stem, stream.read())


def _is_zipped_workbook(file: File) -> bool:
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), file.source)
        return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def _unzip(file: File) -> Iterator[File]:
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        for member in archive.infolist():
            if _is_table(member.filename):
                name = PurePosixPath(member.filename.replace("\\", "/")).stem
                with archive.open(member) as stream:
                    data = stream.read(member.file_size + 1)
                yield File(f"{file.source}/{member.filename}", name, data)
