"""Writing files so that nobody ever sees half of one."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress

from .archive import Buffer, Location, StrPath

Contents = Mapping[str, Iterable[Buffer]]
"""The pieces of each file, by its path."""

_LONG_PATH = "\\\\?\\"
_LONG_NETWORK_PATH = _LONG_PATH + "UNC\\"


def write_files(contents: Contents, inputs: Iterable[Location | None] = ()) -> None:
    """Write several files. None takes its name until all are complete.

    Raises FileExistsError sooner than replace one of `inputs`, or what is not a regular file.
    """
    sources = {each.container for each in inputs if each and isinstance(each.container, str)}
    for path in contents:
        _check_replaceable(path, sources)
    drafts = {}
    try:
        for path, pieces in contents.items():
            draft = os.path.join(os.path.dirname(path), f".shapeio-{os.urandom(8).hex()}.part")
            with open(draft, "xb") as file:
                drafts[path] = draft
                file.writelines(pieces)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, path) from None
    finally:
        for draft in drafts.values():
            with suppress(FileNotFoundError):
                os.unlink(draft)


def write_file(path: StrPath, content: Buffer, inputs: Iterable[Location | None] = ()) -> None:
    write_files({os.fspath(path): [content]}, inputs)


def real_path(path: StrPath) -> str:
    """With its links resolved, in a form that can be compared.

    Windows leaves its prefix for long paths on one whose folders are made in the meantime.
    """
    resolved = os.path.realpath(path)
    if resolved.startswith(_LONG_NETWORK_PATH):
        return "\\\\" + resolved.removeprefix(_LONG_NETWORK_PATH)
    return resolved.removeprefix(_LONG_PATH)


def _check_replaceable(path: str, sources: Iterable[str]) -> None:
    if not os.path.exists(path):
        return
    if not os.path.isfile(path):
        raise FileExistsError(errno.EEXIST, "The output exists and is not a regular file", path)
    if any(os.path.exists(source) and os.path.samefile(source, path) for source in sources):
        raise FileExistsError(errno.EEXIST, "The output would replace an input", path)
