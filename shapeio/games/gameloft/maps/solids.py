"""What the game feels but does not draw: collision shapes and walkable surfaces."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ....arrays import Array, read_only
from ....files.archive import Location
from ....model import Material, Mesh, Node, Primitive, Vertices
from ...maps.stage import file_identity, stem_of
from .library import find_model_file
from .stage import TileStage
from .tiles import CollisionShape, CollisionTile, NavigationTile

_CYLINDER_SIDES = 16


def _prism(outline: Array) -> tuple[Array, Array]:
    """A closed upright solid from y = -1 to 1. `outline` is (n, 2), turning from +x towards +z."""
    count = len(outline)
    rings = [np.insert(outline, 1, y, axis=1) for y in (-1.0, 1.0)]
    low, next_low = np.arange(count), np.roll(np.arange(count), -1)
    high, next_high = low + count, next_low + count
    hub, spokes = np.zeros(count - 2, int), np.arange(1, count - 1)
    faces = [
        (low, high, next_low),
        (next_low, high, next_high),
        (hub, spokes, spokes + 1),
        (hub + count, spokes + count + 1, spokes + count),
    ]
    return np.concatenate(rings), np.concatenate([np.stack(face, axis=1) for face in faces])


_ANGLES = np.linspace(0, 2 * np.pi, _CYLINDER_SIDES, endpoint=False)
# Positions and triangles, at a half size of 1.
_UNIT_SHAPES = {
    "rectangle": (
        np.array([[-1.0, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]),
        np.array([[0, 1, 2], [0, 2, 3]]),
    ),
    "box": _prism(np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1]])),
    "cylinder": _prism(np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)),
}


def _geometry(shape: CollisionShape) -> tuple[Array, Array]:
    """Positions in the model's space, and triangles."""
    if shape.positions is not None and shape.triangles is not None:
        return shape.positions + shape.center, shape.triangles
    positions, triangles = _UNIT_SHAPES[shape.kind]
    cosine, sine = np.cos(shape.yaw), np.sin(shape.yaw)
    turn = np.array([[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]])
    return (positions * shape.half_size) @ turn.T + shape.center, triangles


def _overlay(name: str, color: tuple[float, float, float]) -> Material:
    return Material(name, base_color=(*color, 0.5), alpha_mode="blend", double_sided=True)


class Solids:
    """Adds collision and navigation to a stage."""

    def __init__(self, stage: TileStage) -> None:
        self._stage = stage
        self._meshes: dict[tuple[int, str], int | None] = {}

    def add_navigation(self, tile: NavigationTile) -> None:
        if len(tile.triangles):
            stage, name = self._stage, f"navigation {tile.name}"
            stage.budget.spend(
                "memory_bytes", tile.triangles.nbytes, "the memory that the map needs"
            )
            surface = Primitive(Vertices(tile.positions), tile.triangles, self._navigation_material)
            mesh = Mesh(name, primitives=[surface], extras={"polygons": tile.polygons})
            stage.add_node(Node(name, mesh=stage.add_mesh(mesh), role="navigation"))

    def collision_of(self, model_path: str) -> int | None:
        """The mesh of a model's .phy file, if it has one with any shapes."""
        location = find_model_file(self._stage.search, model_path, ".phy")
        return None if location is None else self.collision_in(location)

    def collision_in(self, location: Location) -> int | None:
        key = file_identity(location)
        if key not in self._meshes:
            self._stage.budget.reserve(location)
            tile = self._stage.reader.read(location, CollisionTile)
            name = f"{stem_of(location.name)} collision"
            self._meshes[key] = None if tile is None else self._add_shapes(tile.shapes, name)
        return self._meshes[key]

    def _add_shapes(self, shapes: list[CollisionShape], name: str) -> int | None:
        budget = self._stage.budget
        budget.spend("elements", len(shapes), "the number of the map's elements")
        generated = sum(len(_UNIT_SHAPES[s.kind][1]) for s in shapes if s.kind in _UNIT_SHAPES)
        budget.spend("generated_triangles", generated, "the geometry of the collision shapes")
        points, faces, vertex_count = [], [], 0
        with np.errstate(all="ignore"):
            for positions, triangles in map(_geometry, shapes):
                points.append(positions.astype(np.float32))
                faces.append(triangles.astype(np.uint32) + np.uint32(vertex_count))
                vertex_count += len(positions)
        if not any(map(len, faces)):
            return None
        vertices = Vertices(read_only(np.concatenate(points)))
        solid = Primitive(vertices, read_only(np.concatenate(faces)), self._collision_material)
        size = solid.positions.nbytes + solid.triangles.nbytes
        budget.spend("memory_bytes", size, "the memory that the map needs")
        return self._stage.add_mesh(Mesh(name, primitives=[solid]))

    @cached_property
    def _collision_material(self) -> int:
        return self._stage.add_material(_overlay("collision", (0.9, 0.1, 0.1)))

    @cached_property
    def _navigation_material(self) -> int:
        return self._stage.add_material(_overlay("navigation", (0.1, 0.8, 0.2)))
