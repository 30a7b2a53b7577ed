# SPDX-License-Identifier: GPL-3.0-or-later
"""What the game calls each object, and which level of detail shows it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import bpy

import shapeio

from ..build.records import LOD, LODS, ROLE, SCALE
from ..names import GAME_NAME
from .arrays import plain

SURFACES = ("MESH", "CURVE", "SURFACE", "FONT", "META")
"""The types of object that can have faces."""
COLLISION_SIZE = -1.0
_DEFAULT_SIZE = 2.0


def game_name(target: Any) -> str:
    return str(target.get(GAME_NAME, target.name))


def role_of(holder: Any) -> Any:
    return "collision" if holder.get(LOD, 0) < 0 else holder.get(ROLE, "model")


def size_of(holder: Any) -> float | None:
    """That of its detail; None if it is in all of them."""
    size = holder.get(LOD)
    if role_of(holder) == "collision" and (size is None or size >= 0):
        return COLLISION_SIZE
    return None if size is None else float(size)


def imported_files(objects: Sequence[Any]) -> list[Any]:
    """The collections that imports made, of those that hold any of `objects`."""
    wanted = set(objects)
    files = (each for each in bpy.data.collections if SCALE in each)
    return [each for each in files if not wanted.isdisjoint(each.all_objects)]


def import_scale(files: Sequence[Any]) -> float:
    """That of their imports, if they agree."""
    scales = {float(each[SCALE]) for each in files}
    return scales.pop() if len(scales) == 1 else 1.0


def recorded_details(files: Sequence[Any]) -> list[dict[str, Any]]:
    return [record for each in files for record in plain(each.get(LODS, []))]


def assign_lods(
    scene: shapeio.Scene, sizes: dict[shapeio.Node, float | None], files: Sequence[Any]
) -> None:
    """Fill `scene.lods`, given the size of each node with a mesh."""
    records = recorded_details(files)
    if not records and _is_laid_out_for_the_game(scene):
        records = _read_names(scene, sizes)
    unsized = [node for node, size in sizes.items() if size is None]
    used = {size for size in sizes.values() if size is not None}
    if unsized and used and max(used) < 0:
        used.add(_DEFAULT_SIZE)

    lods: dict[float, shapeio.Lod] = {}
    for each in records:
        size, is_marker = each["size"], each["kind"] in ("empty", "imposter")
        if is_marker != (size in used):
            lods.setdefault(
                size, shapeio.Lod(each["name"], each["kind"], size, extras=each["extras"])
            )
    if unsized and lods and not used:
        used.add(_DEFAULT_SIZE)
    for size in used - lods.keys():
        if size < 0:
            lods[size] = shapeio.Lod(f"Collision{size:g}", "collision", size)
        else:
            lods[size] = shapeio.Lod(f"detail{size:g}", "visible", size)

    scene.lods = [lods[size] for size in sorted(lods, reverse=True)]
    indices = {lod.size: index for index, lod in enumerate(scene.lods)}
    for node, size in sizes.items():
        node.lod = None if size is None else indices[size]


def _is_laid_out_for_the_game(scene: shapeio.Scene) -> bool:
    """Whether the user has built base00 > start01 by hand, as for any other COLLADA exporter."""
    paths = (
        f"{scene.nodes[node.parent].name}/{node.name}"
        for node in scene.nodes
        if node.parent is not None and scene.nodes[node.parent].parent is None
    )
    return any(re.match("base[^/]*/start", path, re.IGNORECASE) for path in paths)


def _read_names(
    scene: shapeio.Scene, sizes: dict[shapeio.Node, float | None]
) -> list[dict[str, Any]]:
    """Take names and sizes as the game would. Returns the details that its markers ask for."""
    records, parents = [], {node.parent for node in scene.nodes}
    for index, node in enumerate(scene.nodes):
        meaning = shapeio.game_name(node.name, lods=True)
        if node in sizes and meaning.left_out:  # a box called bounds, which the writer works out
            node.mesh = None
            del sizes[node]
        elif node in sizes and sizes[node] is None and node.mesh is not None:
            if meaning.billboard:
                scene.meshes[node.mesh].extras["billboard"] = meaning.billboard
            node.name, sizes[node] = meaning.object, float(meaning.size)
            node.role = "collision" if meaning.size < 0 else node.role
        elif node not in sizes and index not in parents and meaning.marker:
            kind, size = meaning.marker
            name = f"{'bbDetail' if kind == 'imposter' else 'detail'}{size}"
            records.append({"name": name, "kind": kind, "size": float(size), "extras": {}})
    return records
