"""Nodes for the objects of each tile, and for the sky."""

from __future__ import annotations

import posixpath
from typing import NamedTuple

import numpy as np

from ....arrays import read_only
from ....files.archive import search_key
from ....model import Node
from ...maps.stage import stem_of, translation
from .models import Models
from .solids import Solids
from .stage import TileStage
from .tiles import TILE_SIZE, ObjectTile

MISSING_MODELS = "models that were not found or not readable, and stand as empty nodes"

_EFFECTS = "particle effects, which are not read, and stand as empty nodes"
_COLLISION_ONLY_MODEL = "phy.bdae"
# Each one's radius, in widths of the map. The hills stand in front of the sky.
_BACKDROPS = {"sky": 2.0, "hill": 1.5}


class _Prototype(NamedTuple):
    """What every object with one path shows."""

    name: str
    mesh: int | None = None
    interior: int | None = None
    collision: int | None = None


class Placer:
    """Adds a node for each object. With `solids`, its collision is a child of that node."""

    def __init__(self, stage: TileStage, solids: Solids | None) -> None:
        self._stage = stage
        self._solids = solids
        self._models = Models(stage)
        self._prototypes: dict[str, _Prototype] = {"": _Prototype("object")}

    def add(self, tile: ObjectTile) -> None:
        stage = self._stage
        stage.budget.spend("elements", len(tile.objects), "the number of the map's objects")
        matrices = tile.matrices
        is_finite = np.isfinite(matrices).all(axis=(1, 2))
        if not is_finite.all():
            heading = "tiles with objects that are skipped, since their place is not a number"
            stage.report.add(heading, tile.name)
        keys = [search_key(path) if path else "" for path in tile.paths]
        records = tile.objects[["type", "serial", "path"]][is_finite].tolist()
        for matrix, (kind, serial, index) in zip(
            read_only(matrices[is_finite]), records, strict=True
        ):
            key, path = (keys[index], tile.paths[index]) if index >= 0 else ("", "")
            if key not in self._prototypes:
                self._prototypes[key] = self._prototype(key, path)
            prototype = self._prototypes[key]
            extras = {"path": path, "type": kind, "serial": serial, "tile": tile.place}
            node = Node(prototype.name, matrix=matrix, mesh=prototype.mesh, extras=extras)
            self._add_children(stage.add_node(node), prototype)

    def add_sky(self, map_name: str) -> None:
        """The game draws it around the camera. Here it is made large enough to enclose the map."""
        stage = self._stage
        corners = np.array([node.translation for node in stage.scene.nodes]).reshape(-1, 3)
        if len(corners) == 0:
            return
        low, high = corners.min(axis=0), corners.max(axis=0) + np.array([TILE_SIZE, 0, TILE_SIZE])
        for ending, widths in _BACKDROPS.items():
            index = self._models.mesh(f"model/skybox/{map_name}_{ending}.bdae")
            if index is None:
                continue
            mesh = stage.scene.meshes[index]
            reaches = (np.abs(each.positions).max(initial=0) for each in mesh.vertex_buffers)
            radius = float(max(reaches, default=0))
            scale = widths * (high - low).max() / radius if 1e-6 < radius < np.inf else 1.0
            matrix = translation((low + high) / 2) @ np.diag([scale, scale, scale, 1])
            for primitive in mesh.primitives:
                if primitive.material is not None:
                    stage.scene.materials[primitive.material].unlit = True
            stage.add_node(Node(mesh.name, matrix=read_only(matrix), mesh=index, role="sky"))

    def _prototype(self, key: str, path: str) -> _Prototype:
        name = stem_of(path)
        stem, extension = posixpath.splitext(key)
        if extension == ".beff":
            self._stage.report.add(_EFFECTS, path)
            return _Prototype(name)
        collision = self._solids.collision_of(path) if self._solids else None
        if posixpath.basename(key) == _COLLISION_ONLY_MODEL:
            return _Prototype(name, collision=collision)
        mesh = self._models.mesh(path)
        if mesh is None:
            self._stage.report.add(MISSING_MODELS, path)
        return _Prototype(name, mesh, self._models.mesh(f"{stem}_inside.bdae"), collision)

    def _add_children(self, parent: int, prototype: _Prototype) -> None:
        name, _, interior, collision = prototype
        if interior is not None:
            self._stage.add_node(Node(f"{name}_inside", parent=parent, mesh=interior))
        if collision is not None:
            node = Node(f"{name} collision", parent=parent, mesh=collision, role="collision")
            self._stage.add_node(node)
