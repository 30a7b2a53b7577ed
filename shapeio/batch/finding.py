"""Finding the models in a folder or an archive."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .. import _core
from ..errors import ShapeError, UnsupportedError
from ..files.archive import (
    ZIP_SIGNATURES,
    Archive,
    Location,
    StrPath,
    is_archive,
    locate,
    open_regular_file,
    search_key,
)
from ..games.beamng.twins import Preference, shape_key, without_twins
from ..limits import DEFAULT_LIMITS, Limits
from ..loading import MODEL_EXTENSIONS, load

if TYPE_CHECKING:
    from ..files.search import AssetSearch
    from ..scene import Scene


FAILURES = (ShapeError, OSError, MemoryError)
"""What one bad file can raise."""

# Looking into a member of an archive means inflating all of it, and these are the bulk of a mod.
_BULK_EXTENSIONS = (".dds", ".png", ".jpg", ".tga", ".pvr", ".ogg", ".wav", ".bank", ".ter")
_SIGNATURE_SIZE = 64


class Candidate(NamedTuple):
    """A file that may be a model."""

    path: str
    """As the user would give it."""
    parts: Sequence[str]
    """Its folders and name from where the search began. An archive's can hold anything."""
    location: Location
    is_expected: bool = True
    """Whether its name promises a model, so that anything else is an error."""
    error: Exception | None = None
    twin: str | None = None
    """The name of another file of the same shape, which was passed over for this one."""

    def __str__(self) -> str:
        return self.path

    def load(self, assets: AssetSearch = False, **options: Any) -> Scene | None:
        """None if it turns out to be some other kind of file."""
        if self.error is not None:
            raise self.error
        try:
            if self.location.member and not self.is_expected:
                start = bytes(self.location.read()[:_SIGNATURE_SIZE])
                if not (_core.recognizes(start) or start.startswith(ZIP_SIGNATURES)):
                    return None
            return load(self.location, assets=assets, limits=self.location.limits, **options)
        except UnsupportedError:
            if self.is_expected:
                raise
            return None

    def describe(self, error: BaseException) -> str:
        """Why it failed, and what to try instead."""
        cause = describe_failure(error)
        return cause if self.twin is None else f"{cause}; or try its twin, {self.twin}"


def list_models(
    source: StrPath, *, prefer: Preference | None = ".cdae", limits: Limits = DEFAULT_LIMITS
) -> list[Location]:
    """The files named like models in a folder, its archives and its subfolders, or in an archive.

    They are sorted, and none is parsed. `prefer` is as for `without_twins`.
    """
    found = find_models(source, limits, prefer)
    if len(found) == 1 and found[0].error is not None:
        raise found[0].error
    models = (each.location for each in found if each.error is None and _has_model_name(each.path))
    return sorted(models, key=lambda location: str(location).casefold())


def find_models(
    source: StrPath, limits: Limits, prefer: Preference | None = ".cdae"
) -> list[Candidate]:
    """Those in a folder, its archives and its subfolders; those in an archive; or the one file."""
    path = os.fspath(source)
    if os.path.isdir(path):
        return one_of_twins(_in_folder(path, limits), prefer)
    location = locate(path, limits)
    if location.is_archived_folder:
        return one_of_twins(_in_archived_folder(path, location), prefer)
    whole = Candidate(path, [location.name], location)
    return one_of_twins(_in_archive(whole, []) if is_collection(path) else [whole], prefer)


def one_of_twins(candidates: Iterable[Candidate], prefer: Preference | None) -> list[Candidate]:
    """`without_twins`, with each that is kept knowing of one that is not."""
    candidates = list(candidates)
    kept = without_twins(candidates, prefer)
    paths = {each.path for each in kept}
    twins = {shape_key(each): each.parts[-1] for each in candidates if each.path not in paths}
    return [each._replace(twin=twins.get(shape_key(each))) for each in kept]


def is_collection(path: str) -> bool:
    """Whether it is a folder or an archive, other than the one that wraps a single model."""
    return os.path.isdir(path) or (is_archive(path) and not _has_model_name(path))


def _in_folder(top: str, limits: Limits) -> Iterator[Candidate]:
    def candidate(path: str) -> Candidate:
        parts = os.path.relpath(path, top).split(os.sep)
        return Candidate(path, parts, Location(os.path.abspath(path), None, limits))

    refusals: list[OSError] = []
    for folder, subfolders, files in os.walk(top, onerror=refusals.append):
        subfolders[:] = sorted(name for name in subfolders if name != ".git")
        for name in sorted(files):
            file = candidate(os.path.join(folder, name))
            if not _is_macos_litter(file.parts):
                yield from _in_file(file)
    for error in refusals:
        yield candidate(error.filename)._replace(error=error)


def _in_file(file: Candidate) -> list[Candidate]:
    if _has_model_name(file.path):
        return [file]
    try:
        with open_regular_file(file.path) as opened:
            start = opened.read(_SIGNATURE_SIZE)
    except (OSError, UnsupportedError):
        start = b""
    if start.startswith(ZIP_SIGNATURES) or file.path.lower().endswith(".zip"):
        return _in_archive(file, [*file.parts[:-1], os.path.splitext(file.parts[-1])[0]])
    return [file._replace(is_expected=False)] if _core.recognizes(start) else []


def _in_archive(file: Candidate, folders: Sequence[str]) -> list[Candidate]:
    try:
        archive = Archive(file.path, file.location.limits)
    except FAILURES as error:
        return [file._replace(error=error)]
    members = [
        Candidate(
            f"{file.path}/{path}", [*folders, *path.split("/")], member, _has_model_name(path)
        )
        for path, member in archive.files.items()
        if not path.lower().endswith(_BULK_EXTENSIONS) and not _is_macos_litter(path.split("/"))
    ]
    # An archive without models can still be a map.
    has_models = any(member.is_expected for member in members)
    return members if has_models else [file._replace(is_expected=False), *members]


def _in_archived_folder(path: str, folder: Location) -> Iterator[Candidate]:
    assert folder.member is not None
    start = search_key(folder.member.path)
    for name, member in Archive(folder.container, folder.limits).files.items():
        parts = name.split("/")[start.count("/") + 1 :]
        is_inside = search_key(name).startswith(f"{start}/")
        if is_inside and _has_model_name(name) and not _is_macos_litter(parts):
            yield Candidate("/".join([path.rstrip("/"), *parts]), parts, member)


def _is_macos_litter(parts: Sequence[str]) -> bool:
    """macOS keeps each file's attributes in a namesake, when it zips or copies to other disks."""
    return parts[-1].startswith("._") or "__MACOSX" in parts


def _has_model_name(path: str) -> bool:
    return path.lower().endswith(MODEL_EXTENSIONS)


def describe_failure(error: BaseException) -> str:
    """The cause, without the file's name."""
    if isinstance(error, ShapeError):
        return error.message
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    return getattr(error, "strerror", None) or str(error)
