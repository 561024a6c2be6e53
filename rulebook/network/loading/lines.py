"""The lines of a text file too large to hold, however it was saved. No Django."""

import codecs
import io
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO

from tprflow.errors import Refused
from tprflow.files.text import decode

_CHUNK = 2**18
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("tprflow.windows", _as_windows)


def lines(stream: IO[bytes], after_chunk: Callable[[], object] = lambda: None) -> Iterator[str]:
    """Without their line ends. Whatever is not UTF-8 is read as Windows-1252."""
    return chain.from_iterable(_chunks(stream, after_chunk))


def _chunks(stream: IO[bytes], after_chunk: Callable[[], object]) -> Iterator[list[str]]:
    data, rest = stream.read(_CHUNK), ""
    characters = codecs.getincrementaldecoder(_encoding(data))("tprflow.windows")
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    while data:
        text = rest + decoder.decode(data)
        if "\0" in text:
            raise Refused("This is not plain text: it holds binary data.")
        *whole, rest = text.split("\n")
        if len(rest) > _CHUNK:
            raise Refused("It has no line breaks, so its records cannot be told apart.")
        yield whole
        after_chunk()
        data = stream.read(_CHUNK)
    yield (rest + decoder.decode(b"", final=True)).split("\n")


def _encoding(head: bytes) -> str:
    for marks, encoding in _MARKS:
        if head.startswith(marks):
            return encoding
    for zeros, encoding in ((head[1:200:2], "utf-16-le"), (head[0:200:2], "utf-16-be")):
        if zeros.count(0) > len(zeros) * 0.8:
            return encoding
    if not head.startswith(codecs.BOM_UTF8):
        decode(head[:8])  # names a PDF, a workbook or a picture
    return "utf-8-sig"
