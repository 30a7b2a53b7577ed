"""A source that is being told by its content, which is read only once for all who ask."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from .. import _core
from ..limits import Limits
from .archive import (
    ZIP_SIGNATURES,
    Buffer,
    Location,
    check_file_size,
    is_archive,
    naming,
    open_source,
    read_file,
    regular_size,
)
from .code_pages import recoded

T = TypeVar("T")

_LARGE_SIZE = 1 << 23  # above this, archives and streamed formats are read in pieces
_LARGE_TEXT_SIZE = 1 << 19
_STREAMED_FORMATS = ("dae",)


class Opened:
    """A file, a member of an archive or a folder."""

    def __init__(self, location: Location, limits: Limits) -> None:
        self.location = location
        self.limits = limits
        self.is_folder = False
        self.content: Buffer | None = None
        """All of it; None for a folder, and for a large file that is read in pieces."""
        with naming(location):
            self._read()
        self.model_format = None if self.is_folder else self.through(_core.format_of)
        """The name of the format, if this is one model."""
        if self.model_format == "dae":
            self.content = self.through(lambda source, _: recoded(source)) or self.content

    @property
    def is_archive(self) -> bool:
        if self.content is None:
            return not self.is_folder and self.model_format not in _STREAMED_FORMATS
        return bytes(self.content[:4]) in ZIP_SIGNATURES

    def through(self, parse: Callable[[Any, Limits], T]) -> T:
        """What a function of the C core makes of it."""
        with naming(self.location):
            if self.content is not None:
                return parse(self.content, self.limits)
            with open_source(self.location.container) as pieces:
                return parse(pieces, self.limits)

    def _read(self) -> None:
        path = self.location.file
        if self.location.is_archived_folder:
            self.is_folder = True
            return
        if path is None:
            self.content = self.location.read()
            return
        try:
            size = regular_size(path)
        except IsADirectoryError:
            self.is_folder = True
            return
        if size > _LARGE_SIZE and is_archive(path):
            return
        check_file_size(size, self.limits)
        # Asking costs a small file of another format more than reading it, so the name is a hint.
        is_large = size > (_LARGE_TEXT_SIZE if path.lower().endswith(".dae") else _LARGE_SIZE)
        if not is_large or self.through(_core.format_of) not in _STREAMED_FORMATS:
            self.content = read_file(path, self.limits, size)
