"""All the objects of a level where they stand, with prefabs opened however deep they nest."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ....files.archive import Location
from ....limits import check_limit
from .files import LevelFiles
from .objects import GROUP, LevelObject, read_objects
from .placement import Placements, placements_of

MISSING_PREFABS = "prefabs that were not found; add the game's folder to the search"

# Far more than any level has, and far less than Python's stack allows.
_DEEPEST = 100


@dataclass(slots=True)
class _List:
    """The objects of one file, which is read once however often it is placed."""

    objects: list[LevelObject]
    placements: Placements
    total: int
    """The number of its objects, with all that its prefabs hold."""
    depth: int = 1
    prefabs: dict[int, _List] = field(default_factory=dict)


def placed_objects(files: LevelFiles, entry: Location) -> list[LevelObject]:
    """With their matrices. What a prefab holds joins the group that the prefab is in."""
    level = _read(files, entry, {})
    # Before anything is copied, since a few files can name each other a billion times.
    inner_count = level.total - len(level.objects)
    files.budget.spend("elements", inner_count, "the number of objects in the level's prefabs")
    return _place(level, level.placements, level.objects)


def _read(
    files: LevelFiles, location: Location, lists: dict[str, _List | None], nesting: int = 1
) -> _List:
    """In `lists`, those that are still being read are None."""
    lists[str(location)] = None
    objects = read_objects(files, location)
    if nesting > 1:
        objects = [each for each in objects if each.kind != GROUP]
    objects, placements = placements_of(objects, files.report)
    result = _List(objects, placements, len(objects))
    for index, prefab in enumerate(objects):
        if prefab.kind != "prefab":
            continue
        path = prefab.fields.text("filename")
        if (file := files.find(path, f"{path}.json")) is None:
            files.report.add(MISSING_PREFABS, path or prefab.name)
            continue
        if str(file) not in lists and nesting < _DEEPEST:
            _read(files, file, lists, nesting + 1)
        inner = lists.get(str(file))
        if inner is None or inner.depth >= _DEEPEST:
            is_cycle = inner is None and str(file) in lists
            why = "which is a cycle" if is_cycle else "which nests too deep"
            files.report.warn(prefab.fault(f"is left empty: it names the prefab {path}, {why}"))
            continue
        result.prefabs[index] = inner
        result.total += inner.total
        result.depth = max(result.depth, inner.depth + 1)
    check_limit(files.budget.limits, "depth", result.depth, "the nesting of prefabs")
    lists[str(location)] = result
    return result


def _place(source: _List, placements: Placements, objects: list[LevelObject]) -> list[LevelObject]:
    """`objects` are those of `source`, or copies of them."""
    for each, matrix in zip(objects, placements.matrices(), strict=True):
        each.matrix = matrix
    placed = list(objects)
    for index, inner in source.prefabs.items():
        prefab = objects[index]
        copies = [
            replace(
                each,
                group=prefab.group,
                is_hidden=each.is_hidden or prefab.is_hidden,
                frame=prefab.matrix,
            )
            for each in inner.objects
        ]
        placed += _place(inner, inner.placements.within(placements, index), copies)
    return placed
