"""Reading a file the same way whether or not it was compressed. No Django."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any, BinaryIO, cast

from tprflow.errors import Refused

_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OFFICE_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}
_LITTER = {"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"}
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, zipfile.BadZipFile)
# zipfile unpacks the other kinds with no bound, and a kilobyte of bzip2 can hold gigabytes.
_PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_BUFFER = 1 << 18


@dataclass(frozen=True)
class Member:
    """One file of a zip, or a whole file that is not a zip, which then has no name.

    Each call of `open` gives a new stream from its start.
    """

    name: str
    open: Callable[[], BinaryIO]


def opened(file: BinaryIO, *, limit_mb: int) -> BinaryIO:
    """Return a stream of what is in a plain file, a gzip file, or a zip of one file."""
    found = members(file, limit_mb=limit_mb)
    if len(found) > 1:
        raise Refused(f"The zip file holds {len(found):,} files. It must hold exactly one.")
    return found[0].open()


def members(file: BinaryIO, *, limit_mb: int) -> list[Member]:
    """List the files in a zip, or else the file itself. Any of them may be gzipped.

    A Word or Excel file is plain, though it is a zip inside. `file` must be seekable; it is read
    from its start and left open, so `file.tell()` shows progress. Damage is refused by whichever
    read meets it, and so is more than `limit_mb` of unpacked data from all the members together.
    """
    allowance = _Allowance(limit_mb)

    def whole() -> BinaryIO:
        file.seek(0)
        return _stream(file, "", allowance)

    file.seek(0)
    if file.read(4) in _ZIP:
        try:
            archive = zipfile.ZipFile(file)
        except NotImplementedError:
            raise _unusual() from None
        except _DAMAGE:
            raise _damaged("zip") from None
        if _OFFICE_PARTS.isdisjoint(archive.namelist()):
            listed = [one for one in archive.infolist() if not _is_litter(one)]
            if not listed:
                raise Refused("The zip file holds no file.")
            return [
                Member(_path(one).name, partial(_unzipped, archive, one, allowance))
                for one in listed
            ]
    return [Member("", whole)]


def unpacked_size(data: bytes) -> int:
    """What the parts of a Word document or a workbook say that they come to."""
    return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())


class _Allowance:
    """Counts the unpacked bytes that have been read from a file."""

    def __init__(self, limit_mb: int) -> None:
        self._limit_mb, self._left = limit_mb, limit_mb << 20

    def require(self, size: int) -> None:
        if size > self._left:
            raise Refused(
                f"The file is too large. The limit is {self._limit_mb:,} MB once unpacked."
            )

    def spend(self, size: int) -> None:
        self.require(size)
        self._left -= size


def _unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo, allowance: _Allowance) -> BinaryIO:
    if member.flag_bits & 1:
        raise Refused("The zip file is locked with a password. Unpack it first.")
    if member.compress_type not in _PACKINGS:
        raise _unusual()
    allowance.require(member.file_size)
    try:
        return _stream(archive.open(member), "zip", allowance)
    except NotImplementedError:
        raise _unusual() from None
    except _DAMAGE:
        raise _damaged("zip") from None


def _path(member: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(member.filename.replace("\\", "/"))


def _is_litter(member: zipfile.ZipInfo) -> bool:
    path = _path(member)
    is_folder = member.filename.endswith(("/", "\\"))
    return is_folder or path.name.startswith("._") or not _LITTER.isdisjoint(path.parts)


def _stream(source: IO[bytes], kind: str, allowance: _Allowance) -> BinaryIO:
    is_gzip = source.read(2) == _GZIP
    source.seek(0)
    if is_gzip:
        source, kind = cast(IO[bytes], gzip.GzipFile(fileobj=source, mode="rb")), "gzip"
    return io.BufferedReader(_Limited(source, kind, allowance), _BUFFER)


class _Limited(io.RawIOBase):
    def __init__(self, source: IO[bytes], kind: str, allowance: _Allowance) -> None:
        self._source, self._kind, self._allowance = source, kind, allowance

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._source.read(len(buffer))
        except _DAMAGE:
            if not self._kind:
                raise
            raise _damaged(self._kind) from None
        self._allowance.spend(len(data))
        buffer[: len(data)] = data
        return len(data)


def _damaged(kind: str) -> Refused:
    return Refused(f"The {kind} file is damaged or cut short. Make or download it again.")


def _unusual() -> Refused:
    return Refused("The zip file is packed in an unusual way. Unpack it first.")
