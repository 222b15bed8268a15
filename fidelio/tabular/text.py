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
WESTERN = "cp1252"
LATIN = (WESTERN, "cp1250", "cp1254", "cp1257")
ALPHABETS = ("cp1251", "cp1253")
ASIAN = ("cp949", "gbk", "cp932")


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
        if encoding:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source}, line {line}: the text is damaged or cut short. Save it again as UTF-8."
            ) from None
        text, guess = _decode_unmarked(data)
    if "\0" in text:
        raise InputError(f"{source} is not a text file. Save it as UTF-8 text.")
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))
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


def _decode_unmarked(data: bytes) -> tuple[str, str]:
    """Text that is not all UTF-8: mostly so, with letters pasted in, or else in a code page."""
    text = data.decode("utf-8", "surrogateescape")
    strays = re.compile("[\udc80-\udcff]")
    if 2 * len(strays.findall(text)) <= len(re.findall("[^\0-\x7f]", text)):
        repaired = strays.sub(
            lambda stray: bytes([ord(stray[0]) % 256]).decode(WESTERN, "replace"), text
        )
        return repaired, f"UTF-8 mixed with {WESTERN}"
    page = _code_page(data)
    return data.decode(page, "replace"), page


def _are_words(text: str) -> bool:
    return all(word.isalpha() and word[1:] == word[1:].lower() for word in text.split())


def _code_page(data: bytes) -> str:
    """Western European, unless the words that are not ASCII read clearly better otherwise."""
    from charset_normalizer import from_bytes
    from charset_normalizer.md import mess_ratio

    lines = [line for line in data.splitlines() if not line.isascii()][:200]
    words = re.findall(rb"[@-\xff]+", b" ".join(lines))
    sample = b" ".join(word for word in words if not word.isascii())
    # In a Latin alphabet most letters of a word are ASCII; in the other scripts none are.
    if re.search(rb"[\x80-\xff]{5}", sample):
        spelt = [page for page in ALPHABETS if _are_words(sample.decode(page, "replace"))]
        best = from_bytes(sample, cp_isolation=spelt or [*ALPHABETS, *ASIAN], threshold=0.5).best()
        if best:
            return best.encoding
    texts = {page: sample.decode(page, "replace") for page in LATIN}
    mess = {
        page: mess_ratio(text[:5000], maximum_threshold=10.0) + 0.1 * (page != WESTERN)
        for page, text in texts.items()
        if "\ufffd" not in text
    }
    return min(mess, key=mess.__getitem__, default=WESTERN)
