# SPDX-License-Identifier: GPL-3.0-or-later
"""The values that animated properties have without a clip. Blender itself forgets them."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..plan.transforms import Property, Transform

_STORED_AS = "shapeio_rest"

Rest = tuple[int, list[float]]
"""The index of the first component, and the values from there on."""


def record(owner: Any, targets: Iterable[Property]) -> None:
    """Keep those in the .blend that no stored `Transform` gives."""
    known = dict(_rests(owner))
    added = [
        {"path": each.path, "index": each.first_index, "values": each.rest.astype(float).tolist()}
        for each in targets
        if each.path not in known
    ]
    if added:
        owner[_STORED_AS] = [*(each.to_dict() for each in owner.get(_STORED_AS, ())), *added]


def restore(owner: Any, paths: set[str]) -> None:
    """Put those of `paths` at rest whose rest is known."""
    for path, (index, values) in _rests(owner):
        if path in paths:
            _assign(owner, path, index, values)


def rest_of(owner: Any, path: str) -> list[float]:
    """The present values, if the rest is not known."""
    known = dict(_rests(owner))
    return known[path][1] if path in known else list(owner.path_resolve(path))


def _rests(owner: Any) -> Iterator[tuple[str, Rest]]:
    for each in owner.get(_STORED_AS, ()):
        yield each["path"], (each["index"], list(each["values"]))
    for node in nodes_of(owner) if owner.id_type == "OBJECT" else ():
        if stored := Transform.stored_on(node):
            for target in stored[1].properties(node).values():
                yield target.path, (0, target.rest.tolist())


def nodes_of(holder: Any) -> list[Any]:
    """The pose bones of an object, if it has any, and the object itself."""
    return [*(holder.pose.bones if holder.pose else ()), holder]


def _assign(owner: Any, path: str, index: int, values: list[float]) -> None:
    try:
        present = owner.path_resolve(path)
    except ValueError:  # the user has removed it
        return
    if isinstance(present, bool | float):
        holder, _, name = path.rpartition(".")
        setattr(owner.path_resolve(holder) if holder else owner, name, type(present)(values[0]))
    else:
        present[index : index + len(values)] = values
