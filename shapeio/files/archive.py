"""Files on disk and inside ZIP archives, addressed alike: "mod.zip/art/shapes/x.cdae"."""

from __future__ import annotations

import errno
import os
import posixpath
import re
import stat
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, NamedTuple

from .. import _core
from ..errors import ShapeError, UnsupportedError
from ..limits import DEFAULT_LIMITS, Limits, check_limit
from ..text import decode_legacy

ZIP_SIGNATURES = (b"PK\3\4", b"PK\5\6", b"GBMP")

_SEPARATOR = re.compile(r"[/\\]" if os.name == "nt" else "/")

Buffer = bytes | memoryview
StrPath = str | os.PathLike[str]


class Member(NamedTuple):
    """An entry of a ZIP directory."""

    raw_name: bytes
    header_offset: int
    stored_size: int
    size: int
    crc: int
    method: int
    flags: int

    @property
    def path(self) -> str:
        """With forward slashes. It can still hold "..", so never join it to a folder unchecked."""
        try:
            name = self.raw_name.decode()
        except UnicodeDecodeError:
            name = decode_legacy(self.raw_name, western="cp850", cyrillic="cp866")
        return name.replace("\\", "/")


class Location(NamedTuple):
    """A file, or a member of an archive. It holds nothing open."""

    container: str | Buffer
    """The path of the file or the archive, or an archive that is in memory."""
    member: Member | None = None
    limits: Limits = DEFAULT_LIMITS

    @property
    def name(self) -> str:
        """The last part of the path."""
        return posixpath.basename(str(self).replace(os.sep, "/").rstrip("/"))

    @property
    def is_archived_folder(self) -> bool:
        """Whether it stands for the members of an archive that lie below one path."""
        return self.member is not None and self.member.raw_name.endswith(b"/")

    @property
    def file(self) -> str | None:
        """The path, if other programs can open it: not for a member of an archive."""
        return self.container if self.member is None and isinstance(self.container, str) else None

    def read(self) -> Buffer:
        """The whole content."""
        if self.is_archived_folder:
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(self))
        with naming(self):
            if self.member is not None:
                with open_source(self.container) as source:
                    return _core.zip_read(source, self.member, self.limits)
            if not isinstance(self.container, str):
                return self.container
            return read_file(self.container, self.limits)

    def __str__(self) -> str:
        outer = self.container if isinstance(self.container, str) else "<bytes>"
        return f"{outer}/{self.member.path}" if self.member else outer

    def __repr__(self) -> str:
        return f"Location({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        container = self.container
        picklable = container.tobytes() if isinstance(container, memoryview) else container
        return Location, (picklable, self.member, self.limits)


class Archive:
    """The directory of a ZIP archive or a game pack, given by its path or its content."""

    def __init__(self, source: StrPath | Buffer, limits: Limits = DEFAULT_LIMITS) -> None:
        container = source if isinstance(source, Buffer) else os.path.abspath(source)
        with naming(Location(container)), open_source(container) as opened:
            members = map(Member._make, _core.zip_members(opened, limits))
        self.files: dict[str, Location] = {
            path: Location(container, member, limits)
            for member in members
            if (path := member.path) and not path.endswith("/")
        }
        """Each member by its path, in the archive's order."""

    def find(self, path: str) -> Location | None:
        """The member at `path`: in that letter case if there is one, or else in any."""
        if path in self.files:
            return self.files[path]
        key = search_key(path)
        return next((found for name, found in self.files.items() if search_key(name) == key), None)

    def find_folder(self, path: str) -> Location | None:
        """The folder at `path`, in any letter case, if there are members below it."""
        start = f"{search_key(path)}/"
        for name, found in self.files.items():
            if search_key(name).startswith(start):
                parts = posixpath.normpath(name.lstrip("/")).split("/")[: start.count("/")]
                folder = Member(f"{'/'.join(parts)}/".encode(), 0, 0, 0, 0, 0, 0)
                return found._replace(member=folder)
        return None


def search_key(path: str) -> str:
    """What two spellings of one relative path have in common. It starts "../" if it leaves."""
    folded = unicodedata.normalize("NFC", path.replace("\\", "/")).casefold()
    return posixpath.normpath(folded.lstrip("/")).removeprefix("./")


def locate(path: StrPath, limits: Limits = DEFAULT_LIMITS) -> Location:
    """The file, folder or archive member that `path` names. Raises FileNotFoundError if none."""
    given = os.fspath(path)
    # A member's path is taken as it is written: Windows would make a device of "aux.cdae".
    if not os.path.isfile(given):
        for separator in _SEPARATOR.finditer(given):
            outer, inner = given[: separator.start()], given[separator.end() :]
            if is_archive(os.path.abspath(outer)) and not _leaves(inner):
                archive = Archive(outer, limits)
                if found := archive.find(inner) or archive.find_folder(inner):
                    return found
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), given)
    whole = os.path.abspath(given)
    if not os.access(whole, os.F_OK):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), given)
    return Location(whole, None, limits)


def _leaves(inner: str) -> bool:
    """Whether a path that starts in an archive ends at the archive itself, or outside it."""
    return search_key(inner).partition("/")[0] in (".", "..")


def is_archive(path: StrPath) -> bool:
    """Whether `path` is a file that starts like a ZIP archive."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(4) in ZIP_SIGNATURES


def open_regular_file(path: str) -> BinaryIO:
    """Refuses pipes and devices, which could block or never end."""
    regular_size(path)
    return open(path, "rb", buffering=0)


def regular_size(path: str) -> int:
    status = os.stat(path)
    if stat.S_ISDIR(status.st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    if not stat.S_ISREG(status.st_mode):
        raise UnsupportedError("this is not a regular file")
    return status.st_size


def read_file(path: str, limits: Limits, size: int | None = None) -> bytes:
    """The whole file. `size` is its `regular_size`, if the caller has that already.

    A file object would cost as much as parsing a small model, so this goes without.
    """
    size = regular_size(path) if size is None else size
    check_file_size(size, limits)
    descriptor = os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
    try:
        data = os.read(descriptor, size)
        while len(data) < size and (more := os.read(descriptor, size - len(data))):
            data += more
        return data
    finally:
        os.close(descriptor)


def check_file_size(size: int, limits: Limits) -> None:
    check_limit(limits, "memory_bytes", size, "the file's size")


@contextmanager
def open_source(
    container: str | Buffer,
) -> Iterator[Buffer | tuple[int, Callable[[int, int], bytes]]]:
    """`container` in the form that lets C read only the parts it needs."""
    if not isinstance(container, str):
        yield container
        return
    with open_regular_file(container) as file:

        def read(offset: int, size: int) -> bytes:
            file.seek(offset)
            return file.read(size)

        yield os.fstat(file.fileno()).st_size, read


class naming:
    """A context that adds the file's name to a ShapeError that lacks one."""

    def __init__(self, location: Location) -> None:
        self._location = location

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        location = self._location
        if isinstance(error, ShapeError) and (location.member or location.file):
            error.file = error.file or str(location)
