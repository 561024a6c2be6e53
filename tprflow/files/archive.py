"""Reading a file the same way whether or not it was compressed. No Django."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO, Any, BinaryIO

from tprflow.errors import Refused

_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OFFICE_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}
_LITTER = {"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"}
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, zipfile.BadZipFile)
# zipfile unpacks the other kinds with no bound, and a kilobyte of bzip2 can hold gigabytes.
_PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_BUFFER = 1 << 18


def opened(file: BinaryIO, *, limit_mb: int) -> BinaryIO:
    """A stream of what is in a plain file, a gzip file, or a zip of one file.

    A Word or Excel file is plain, though it is a zip inside. `file` must be seekable; it is read
    from its start and left open, so `file.tell()` shows progress. Damage, and more than `limit_mb`
    once unpacked, are refused by whichever read meets them.
    """
    file.seek(0)
    start = file.read(4)
    file.seek(0)
    if start.startswith(_GZIP):
        return _stream(gzip.GzipFile(fileobj=file, mode="rb"), "gzip", limit_mb)
    if start in _ZIP and (member := _only_member(file, limit_mb)):
        return _stream(member, "zip", limit_mb)
    file.seek(0)
    return _stream(file, "", limit_mb)


def unpacked_size(data: bytes) -> int:
    """What the parts of a Word document or a workbook say that they come to."""
    return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())


def _only_member(file: BinaryIO, limit_mb: int) -> IO[bytes] | None:
    try:
        archive = zipfile.ZipFile(file)
        if _OFFICE_PARTS.intersection(archive.namelist()):
            return None
        members = [one for one in archive.infolist() if not _is_litter(one)]
        if len(members) != 1:
            holds = f"{len(members):,} files" if members else "no file"
            raise Refused(f"The zip file holds {holds}. It must hold exactly one.")
        if members[0].flag_bits & 1:
            raise Refused("The zip file is locked with a password. Unpack it first.")
        if members[0].file_size > limit_mb << 20:
            raise _too_large(limit_mb)
        if members[0].compress_type not in _PACKINGS:
            raise NotImplementedError
        return archive.open(members[0])
    except NotImplementedError:
        raise Refused("The zip file is packed in an unusual way. Unpack it first.") from None
    except _DAMAGE:
        raise _damaged("zip") from None


def _is_litter(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename.replace("\\", "/"))
    is_folder = member.filename.endswith(("/", "\\"))
    return is_folder or path.name.startswith("._") or not _LITTER.isdisjoint(path.parts)


def _stream(source: IO[bytes] | gzip.GzipFile, kind: str, limit_mb: int) -> BinaryIO:
    return io.BufferedReader(_Limited(source, kind, limit_mb), _BUFFER)


class _Limited(io.RawIOBase):
    def __init__(self, source: IO[bytes] | gzip.GzipFile, kind: str, limit_mb: int) -> None:
        self._source, self._kind, self._limit_mb = source, kind, limit_mb
        self._size = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._source.read(len(buffer))
        except _DAMAGE:
            if not self._kind:
                raise
            raise _damaged(self._kind) from None
        self._size += len(data)
        if self._size > self._limit_mb << 20:
            raise _too_large(self._limit_mb)
        buffer[: len(data)] = data
        return len(data)


def _damaged(kind: str) -> Refused:
    return Refused(f"The {kind} file is damaged or cut short. Make or download it again.")


def _too_large(limit_mb: int) -> Refused:
    return Refused(f"The file is too large. The limit is {limit_mb:,} MB once unpacked.")
