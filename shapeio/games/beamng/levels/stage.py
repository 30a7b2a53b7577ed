"""The scene that a level is being built into."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ....arrays import Array
from ....files.archive import Location
from ....model import Material, Mesh, Node, Primitive
from ....scene import Scene
from ...maps.stage import Stage
from ...request import Region, Request
from .files import LevelFiles
from .objects import LevelObject


class LevelStage(Stage):
    """Adds nodes for objects, under those of their groups."""

    def __init__(self, scene: Scene, files: LevelFiles, request: Request) -> None:
        super().__init__(scene, files.budget, files.report, files.search)
        self.files = files
        self.request = request
        self.shapes_by_slot: dict[int, Location | None] = {}
        self._groups: dict[LevelObject | None, int] = {}
        self._slots: dict[str, int] = {}

    def add_group(self, group: LevelObject) -> None:
        parent = self._groups.get(group.group)
        self._groups[group] = self.add_node(Node(group.name, parent=parent, extras=_extras(group)))

    def add_object(self, source: LevelObject, **parts: Any) -> int:
        """A node for one object. `parts` are fields of `Node`."""
        node = Node(
            source.name,
            parent=self._groups.get(source.group),
            visible=not source.is_hidden,
            extras=_extras(source),
            **{"matrix": source.matrix, **parts},
        )
        return self.add_node(node)

    def add_batch(self, node: Node, objects: Sequence[LevelObject]) -> int:
        """One node for many objects, in their group if they all have the same."""
        groups = {each.group for each in objects}
        node.parent = self._groups.get(groups.pop()) if len(groups) == 1 else None
        node.visible = not objects[0].is_hidden
        node.extras["objects"] = [each.entry for each in objects]
        return self.add_node(node)

    def add_surface(self, name: str, primitives: Iterable[Primitive]) -> int | None:
        """A mesh of generated primitives; None if they are all empty."""
        mesh = Mesh(name, primitives=[each for each in primitives if len(each.triangles)])
        self.budget.spend("generated_triangles", mesh.triangle_count, "the geometry of the roads")
        return self.add_mesh(mesh) if mesh.primitives else None

    def add_paint(self, name: str, material: str, primitives: list[Primitive]) -> int | None:
        """As `add_surface`, with one material for them all."""
        for primitive in primitives:
            primitive.material = self.slot(material)
        return self.add_surface(name, primitives)

    def slot(self, name: str) -> int:
        """The material of that name. As in the game, one serves the whole level."""
        if (key := name.casefold()) not in self._slots:
            self._slots[key] = self.add_material(Material(name))
        return self._slots[key]

    def covers(self, points: Array) -> Array:
        """Which of (n, 2 or more) points lie in the region that was asked for."""
        return touches(self.request.region, points, points)

    def in_region(self, objects: Sequence[LevelObject]) -> Sequence[LevelObject]:
        if self.request.region is None or not objects:
            return objects
        inside = self.covers(np.array([each.matrix[:2, 3] for each in objects]))
        return [objects[index] for index in np.flatnonzero(inside).tolist()]


def touches(region: Region | None, lows: Array, highs: Array) -> Array:
    """Which boxes reach into `region`."""
    if region is None:
        return np.ones(len(lows), bool)
    west, south, east, north = region
    (low_x, low_y), (high_x, high_y) = lows.T[:2], highs.T[:2]
    inside: Array = (high_x >= west) & (low_x <= east) & (high_y >= south) & (low_y <= north)
    return inside


def batches(
    objects: Iterable[LevelObject], key: Callable[[LevelObject], str]
) -> list[list[LevelObject]]:
    """Those with the same key belong together, unless only some are hidden."""
    groups = defaultdict(list)
    for each in objects:
        groups[key(each), each.is_hidden].append(each)
    return list(groups.values())


def _extras(source: LevelObject) -> dict[str, Any]:
    return {**source.entry, "class": source.fields.text("class")}
