"""Saying what a source is, when no row of the table recognizes it."""

import errno
import os
import posixpath
from collections import Counter

from ..errors import UnsupportedError
from ..files.archive import Archive
from ..files.opened import Opened
from ..games.models import parse_model
from ..text import counted, printable
from .table import MODEL_EXTENSIONS

_LISTED_KINDS = 4


def refusal(source: Opened) -> Exception:
    location = source.location
    if source.is_folder:
        return IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(location))
    if not source.is_archive:
        parse_model(source)  # The C core raises: it knows what files are mistaken for models.
    paths = list(Archive(source.content or location.container, source.limits).files)
    file = str(location) if location.member or location.file else None
    return UnsupportedError(_describe_archive(paths), file=file)


def _describe_archive(paths: list[str]) -> str:
    start = f"this is an archive of {counted(len(paths), 'file')}"
    if models := [path for path in paths if path.lower().endswith(MODEL_EXTENSIONS)]:
        return (
            f"{start}, not one model; add the path of one inside it, such as "
            f"/{printable(models[0][:200])}, or list them with scan"
        )
    kinds = Counter(posixpath.splitext(path)[1].lower()[:20] or "other" for path in paths)
    listed = [f"{count:,} {printable(kind)}" for kind, count in kinds.most_common(_LISTED_KINDS)]
    held = f" ({', '.join(listed)}{', ...' * (len(kinds) > _LISTED_KINDS)})" if paths else ""
    return f"{start}{held} with no model or map; shapeio reads {', '.join(MODEL_EXTENSIONS)}"
