"""From the URL of a texture to its file."""

import posixpath
from collections.abc import Iterator, Sequence
from urllib.parse import unquote

from ...files.archive import Location, search_key
from ...files.search import Search


def find_url(url: str, search: Search) -> Location | None:
    """The file where the URL says, or else the nearest of its name."""
    paths = list(dict.fromkeys(_spellings(url)))
    beside_model = (posixpath.join(search.folder, path) for path in paths)
    return search.find(*beside_model, *paths) or nearest_named(paths, search)


def nearest_named(paths: Sequence[str], search: Search) -> Location | None:
    """Of the files with the name of one of `paths`, the one whose folders agree best."""
    namesakes = [
        ((_shared_ending(key, path), _shared_start(key, search.model_key)), location)
        for path in paths
        for key, location in search.named(posixpath.basename(path))
    ]
    return max(namesakes, key=lambda entry: entry[0])[1] if namesakes else None


def _spellings(url: str) -> Iterator[str]:
    """Writers disagree on whether "%", "?" and "#" mean what they do in a URL."""
    for spelling in (unquote(url), url, unquote(url.partition("?")[0].partition("#")[0])):
        yield spelling.replace("\\", "/")


def _shared_ending(key: str, path: str) -> int:
    return _shared_parts(key.split("/")[::-1], search_key(path).split("/")[::-1])


def _shared_start(key: str, other: str) -> int:
    return _shared_parts(key.split("/"), other.split("/"))


def _shared_parts(parts: list[str], others: list[str]) -> int:
    differing = (i for i, (a, b) in enumerate(zip(parts, others, strict=False)) if a != b)
    return next(differing, min(len(parts), len(others)))
