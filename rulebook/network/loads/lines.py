"""The lines of a text file too large to hold, however it was saved. No Django."""

import codecs
import io
from collections.abc import Callable, Iterator
from itertools import chain
from math import inf
from typing import IO

from tprflow.errors import Refused
from tprflow.files import limits, text

_CHUNK = 2**18


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if text.other_alphabet_at(error.object[error.start : error.start + 8]) == 0:
        raise Refused(f"It {text.OTHER_ALPHABET}")
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("tprflow.windows", _as_windows)


def lines(
    stream: IO[bytes], after_chunk: Callable[[], object] = lambda: None, *, most: float = inf
) -> Iterator[str]:
    """Yield the lines without their endings. Bytes that are not UTF-8 are read as Windows-1252."""
    return chain.from_iterable(_chunks(stream, after_chunk, most))


def _chunks(
    stream: IO[bytes], after_chunk: Callable[[], object], most: float
) -> Iterator[list[str]]:
    count, rest = 0, ""
    for piece in _decoded(stream):
        if "\0" in piece:
            raise Refused(text.BINARY)
        found = (rest + piece).split("\n")
        if max(map(len, found)) > limits.RECORD_LENGTH:
            at = next(at for at, line in enumerate(found) if len(line) > limits.RECORD_LENGTH)
            raise Refused(
                f"Line {count + at + 1} is longer than {limits.RECORD_LENGTH:,} characters, the "
                "limit. With no line breaks, records cannot be told apart."
            )
        rest = found.pop()
        count += len(found)
        if count + bool(rest) > most:
            raise Refused(f"It has more than {most:,} lines, the limit.")
        yield found
        after_chunk()
    yield [rest]


def _decoded(stream: IO[bytes]) -> Iterator[str]:
    data = stream.read(_CHUNK)
    encoding = text.evident_encoding(data) or "utf-8-sig"
    errors = "tprflow.windows" if encoding == "utf-8-sig" else "strict"
    characters = codecs.getincrementaldecoder(encoding)(errors)
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    try:
        while data:
            yield decoder.decode(data)
            data = stream.read(_CHUNK)
        yield decoder.decode(b"", final=True)
    except UnicodeError:
        raise Refused(text.UNREADABLE) from None
