"""From bytes to text, whichever encoding a file was saved in."""

import codecs
import re
import unicodedata
from pathlib import Path

from fidelio.errors import InputError
from fidelio.tabular.files import read_bytes

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257")


def read_text(path: str | Path) -> str:
    return decode(read_bytes(Path(path)), str(path))


def decode(data: bytes, source: str) -> str:
    """The text without its byte-order mark, and with every line ending in a line feed."""
    return decode_with_guess(data, source)[0]


def decode_with_guess(data: bytes, source: str) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed."""
    encoding = _marked_encoding(data)
    guess = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        guess = None if encoding else _code_page(data)
        if guess is None:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source}, line {line}: the text is cut short, or in an unknown encoding. "
                "Save it as UTF-8."
            ) from None
        text = data.decode(guess)
    if "\0" in text:
        raise InputError(f"{source} is not a text file. Save it as UTF-8 text.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n"), guess


def normalise(label: str) -> str:
    """A key under which labels match despite letter case, spaces and punctuation."""
    folded = unicodedata.normalize("NFKC", label).casefold()
    return re.sub(r"[\W_]+", "_", folded).strip("_")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: digits and Latin letters leave every other byte zero.
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str | None:
    """Western European, unless the words that are not ASCII read clearly better otherwise."""
    from charset_normalizer.md import mess_ratio

    special = bytes(set(data.translate(None, bytes(range(128)))))
    lines = [line for line in data.splitlines() if not line.isascii()][:200]
    words = re.findall(rb"[A-Za-z\x80-\xff]+", b" ".join(lines))
    sample = b" ".join(word for word in words if not word.isascii())[:5000]
    mess = {
        page: mess_ratio(sample.decode(page), maximum_threshold=10.0)
        for page in CODE_PAGES
        if "\ufffd" not in special.decode(page, "replace")
    }
    # In a Latin alphabet most letters of a word are ASCII; in Greek and Cyrillic none are.
    latin = not re.search(rb"[\xc0-\xff]{5}", sample)
    fitting = [page for page in mess if (page in ("cp1251", "cp1253")) != latin] or list(mess)
    return min(fitting, key=lambda page: mess[page] + 0.1 * (page != "cp1252"), default=None)
