"""Nodes. All are written as translation, rotation and scale, which is what clips can drive."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array
from ...model.transforms import compose, decompose
from .document import Document, Json, finite

if TYPE_CHECKING:
    from ...scene import Scene

Parts = tuple[list[float], ...]

_NEUTRAL = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1]}
_SHEAR_TOLERANCE = 1e-5
_INSTANCING = "EXT_mesh_gpu_instancing"


class Hierarchy:
    """The glTF nodes of a scene's nodes, and those that glTF needs beside them."""

    def __init__(self, document: Document, scene: Scene, drawn: Collection[int]) -> None:
        self._document = document
        self._roots: list[int] = []
        self._root_of: list[int] = []
        self._needs_common_root = False
        self.nodes: dict[int, int] = {}
        """For each node that is kept, the glTF node with its world matrix."""
        self.outer_nodes: dict[int, int] = {}
        """For each sheared node, the extra parent that has all but a last rotation."""

        matrices = finite([node.matrix for node in scene.nodes]).reshape(-1, 4, 4)
        self.rest_parts = dict(zip(_NEUTRAL, map(finite, decompose(matrices)), strict=True))
        is_sheared = _is_sheared(matrices, compose(*self.rest_parts.values()))
        rows = list(zip(*(part.tolist() for part in self.rest_parts.values()), strict=True))
        for index in _kept_nodes(scene, drawn):
            node, parts = scene.nodes[index], rows[index]
            parent = None if node.parent is None else self.nodes[node.parent]
            if is_sheared[index]:
                outer, parts = _split(matrices[index])
                parent = self.add(_transformed(f"{node.name}.shear", outer), parent)
                self.outer_nodes[index] = parent
            self.nodes[index] = self.add(_transformed(node.name, parts), parent)

    def __getitem__(self, node: int) -> Json:
        item: Json = self._document.root["nodes"][node]
        return item

    def add(self, item: Json, parent: int | None) -> int:
        index = self._document.add("nodes", item)
        self._root_of.append(index if parent is None else self._root_of[parent])
        (self._roots if parent is None else self[parent].setdefault("children", [])).append(index)
        return index

    def add_turned(self, name: str, parent: int, rotation: Array) -> int:
        """A child that differs from its parent by a (3, 3) rotation."""
        return self.add(_transformed(name, _turn(rotation)), parent)

    def add_copies(self, node: int, matrices: Array) -> list[int]:
        """The nodes that, given a mesh, show it at each of `matrices` in the space of `node`.

        EXT_mesh_gpu_instancing has no shear, and viewers draw its mirrored copies inside out, so
        those get nodes of their own.
        """
        matrices, name = finite(matrices), self[node]["name"]
        parts = [finite(part) for part in decompose(matrices)]
        is_plain = ~_is_sheared(matrices, compose(*parts)) & (parts[2] > 0).all(axis=1)
        holders = []
        for matrix in matrices[~is_plain]:
            outer, inner = _split(matrix)
            parent = self.add(_transformed(f"{name}.shear", outer), node)
            holders.append(self.add(_transformed(name, inner), parent))
        if is_plain.any():
            accessors = (self._document.add_accessor(part[is_plain]) for part in parts)
            attributes = dict(zip(map(str.upper, _NEUTRAL), accessors, strict=True))
            # The extension moves a mesh and not the children, but some importers move both.
            holders.append(self.add({"name": name}, node))
            self._document.extend(self[holders[-1]], _INSTANCING, {"attributes": attributes})
        return holders

    def join(self, nodes: Iterable[int]) -> None:
        """See that `nodes` end up in one tree, as the joints of a skin must."""
        self._needs_common_root |= len({self._root_of[node] for node in nodes}) > 1

    def add_scene(self, name: str) -> None:
        roots = self._roots
        if self._needs_common_root:
            roots = [self._document.add("nodes", {"name": name, "children": roots})]
        scene = {"name": name, "nodes": roots} if roots else {"name": name}
        self._document.root["scene"] = self._document.add("scenes", scene)


def _kept_nodes(scene: Scene, drawn: Collection[int]) -> list[int]:
    """All but those whose only use is a mesh that is not written."""
    needed = {node.parent for node in scene.nodes}.union(*(skin.joints for skin in scene.skins))
    return [
        index
        for index, node in enumerate(scene.nodes)
        if node.mesh is None
        or index in drawn
        or index in needed
        or (node.light, node.camera) != (None, None)
    ]


def _is_sheared(matrices: Array, recomposed: Array) -> Array:
    errors = np.abs(recomposed - matrices)[:, :3, :3].max(axis=1)
    result: Array = ~(errors <= _SHEAR_TOLERANCE * np.abs(matrices[:, :3, :3]).max(axis=1)).all(1)
    return result


def _split(matrix: Array) -> tuple[Parts, Parts]:
    """An outer transform and an inner rotation whose product is `matrix`."""
    left, scale, right = np.linalg.svd(matrix[:3, :3].astype(np.float64))
    scale[scale < scale[0] * 1e-12] = 0  # Rounding must not make a flat matrix a mirror.
    for rotation in left, right:
        if np.linalg.det(rotation) < 0:
            rotation *= -1
            scale *= -1
    return (matrix[:3, 3].tolist(), _turn(left)[1], finite(scale).tolist()), _turn(right)


def _turn(rotation: Array) -> Parts:
    matrix = np.identity(4)
    matrix[:3, :3] = rotation
    return [0, 0, 0], finite(decompose(matrix)[1]).tolist(), [1, 1, 1]


def _transformed(name: str, parts: Parts) -> Json:
    named = zip(_NEUTRAL, parts, strict=True)
    return {"name": name} | {path: part for path, part in named if part != _NEUTRAL[path]}
