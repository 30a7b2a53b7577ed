"""What Unix shells and pipes do unasked, and those of Windows do not."""

import codecs
import errno
import glob
import io
import os
import sys
from collections.abc import Iterable


def use_utf8() -> bool:
    """Write UTF-8 to pipes and files. True where other programs would expect a code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    is_legacy = os.name == "nt" or codecs.lookup(encoding).name != "utf-8"
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    return is_legacy and not sys.stdout.isatty()


def is_closed_pipe(error: BaseException) -> bool:
    """Windows calls writing to one an invalid argument."""
    is_unnamed = isinstance(error, OSError) and error.filename is None
    return is_unnamed and getattr(error, "errno", None) in (errno.EPIPE, errno.EINVAL)


def expand_wildcards(patterns: Iterable[str]) -> list[str]:
    """The paths that * and ? match. A pattern that names a file, or matches none, stays."""
    paths = []
    for pattern in patterns:
        is_pattern = ("*" in pattern or "?" in pattern) and not os.path.lexists(pattern)
        matches = glob.glob(pattern.replace("[", "[[]")) if is_pattern else []
        paths += sorted(matches) or [pattern]
    return paths
