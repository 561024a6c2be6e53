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


def decode(data: bytes) -> str:
    """Decode by byte-order mark, then as UTF-8, then as Windows-1252, with `\\n` line ends.

    The order is fixed because statistical guessers garble short files.
    """
    for signature, kind in _SIGNATURES:
        if data.startswith(signature):
            raise Refused(f"This is {kind}, not plain text.")
    text = _decode(data)
    if _CONTROLS.search(text):
        raise Refused("This is not plain text: it holds binary data.")
    return re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a")


def _decode(data: bytes) -> str:
    for encoding in _candidates(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise Refused("The file's characters cannot be read. Save it as UTF-8 text and try again.")


def _candidates(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Unmarked UTF-16 of Latin text has a zero in every other byte.
    head = data[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[0::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) * 0.8:
            return (encoding,)
    _refuse_mixture(data)
    return ("utf-8", "cp1252")


def _refuse_mixture(data: bytes) -> None:
    """Read as Windows-1252, UTF-8 with one stray byte would turn every ½ into Â½."""
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if re.search(rb"[\xc2\xc3][\xa0-\xbf]|\xe2[\x80\x81][\x80-\xbf]", data):
            line = data.count(b"\n", 0, error.start) + 1
            raise Refused(
                f"Line {line} has a character in another encoding from the rest of the file. "
                "Retype it, or save the file as UTF-8."
            ) from None
