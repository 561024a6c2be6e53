"""Bytes to text, for every reader in the product. No Django."""

import codecs
import re

from tprflow.errors import Refused

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = (
    (b"%PDF", "a PDF"),
    (b"PK\x03\x04", "a ZIP, Word or Excel file"),
    (b"\xd0\xcf\x11\xe0", "an old Word or Excel file"),
    (b"{\\rtf", "an RTF document"),
    (b"\x1f\x8b", "a gzip file"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
)
_CONTROLS = re.compile(r"[\x00-\x06\x0e-\x19\x1c-\x1f]")
# Read as Windows-1252, Cyrillic, Greek, Chinese and Korean are runs of accented letters, and
# Japanese is peppered with signs that nobody here types. British text has ½ £ ’ – • † and the
# like, in any number, and an accented letter or two together.
_RARE_SIGNS = rb"\x82-\x84\x88\x89\x8b\x98\x9b\xa1\xa4\xa8\xaa\xaf\xb8"
_ODD = re.compile(rb"[%s\x8a\x8c\x8e\x9a\x9c\x9e\x9f\xbf-\xd6\xd8-\xf6\xf8-\xff]" % _RARE_SIGNS)
_RUN = re.compile(rb"[\x80-\xff]{3,}")
_PEPPERED = re.compile(
    rb"([%s])(?!\1)[\x40-\xff]{0,5}[%s]|(?:\xa5[\xa1-\xa4\xa6-\xf6]){3}" % ((_RARE_SIGNS,) * 2)
)
_UTF_8 = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xe2[\x80\x81][\x80-\xbf]")

UNREADABLE = "The file's characters cannot be read. Save it as UTF-8 text and try again."
BINARY = "This is not plain text: it holds binary data."
OTHER_ALPHABET = (
    "seems to be in a code page for another alphabet, such as Cyrillic, Chinese or Japanese. "
    "Save the file as UTF-8."
)


def decode(data: bytes) -> str:
    """Decode by byte-order mark, then as UTF-8, then as Windows-1252, with `\\n` line ends.

    The order is fixed because statistical guessers garble short files.
    """
    encoding = evident_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _unmarked(data)
    except UnicodeDecodeError:
        raise Refused(UNREADABLE) from None
    if _CONTROLS.search(text):
        raise Refused(BINARY)
    return re.sub(r"\r(?<!\r\r)\r*+\n", "\n", text).replace("\r", "\n").rstrip("\x1a")


def evident_encoding(start: bytes) -> str | None:
    """The encoding, if the start of a file shows it. Another kind of file is refused by name."""
    for signature, kind in _SIGNATURES:
        if start.startswith(signature):
            raise Refused(f"This is {kind}, not plain text.")
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Unmarked UTF-16 of Latin text has a zero in every other byte.
    for zeros, encoding in ((start[1:2000:2], "utf-16-le"), (start[:2000:2], "utf-16-be")):
        if zeros.count(0) > len(zeros) * 0.8:
            return encoding
    return None


def other_alphabet_at(data: bytes) -> int | None:
    """Where bytes that are not UTF-8 first show that they are not Windows-1252 either."""
    words = (run for run in _RUN.finditer(data) if len(set(_ODD.findall(run[0]))) > 2)
    found = next(words, None) or _PEPPERED.search(data)
    return found.start() if found else None


def _unmarked(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        stray = error.start
    rest = _UTF_8.sub(b"?", data)
    if (at := other_alphabet_at(rest)) is not None:
        raise Refused(f"Line {_line_of(rest, at)} {OTHER_ALPHABET}")
    # Read as Windows-1252, UTF-8 with one stray byte would turn every ½ into Â½.
    if _UTF_8.search(data):
        raise Refused(
            f"Line {_line_of(data, stray)} has a character in another encoding from the rest of "
            "the file. Retype it, or save the file as UTF-8."
        )
    return data.decode("cp1252")


def _line_of(data: bytes, at: int) -> int:
    return data.count(b"\n", 0, at) + 1
