"""Geometry: vertex buffers, and the meshes that draw triangles from them."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any, SupportsIndex

import numpy as np

from ..arrays import Array, read_only
from ..text import counted
from .elements import Element
from .extras import Extras


@dataclass(slots=True, eq=False)
class MorphTarget:
    """Absolute values for one morph. What is None stays as in the base."""

    positions: Array | None = None
    normals: Array | None = None
    uvs: Array | None = None
    """For the first UV set."""


@dataclass(slots=True, eq=False, repr=False)
class Vertices:
    """A vertex buffer. Primitives that share one hold the same object."""

    positions: Array
    """(n, 3) floats."""
    normals: Array | None = None
    """(n, 3) floats, not always of unit length."""
    tangents: Array | None = None
    """(n, 3) floats along +u, or (n, 4) with a w such that w (normal x tangent) is along +v."""
    colors: Array | None = None
    """(n, 3) or (n, 4): uint8, or floats from 0 to 1."""
    joints: Array | None = None
    """(n, k) unsigned indices into the skin's joints."""
    weights: Array | None = None
    """(n, k) floats. Posing scales each row to sum to 1; a row of zeros follows the node."""
    uv_sets: list[Array] = field(default_factory=list)
    """Each (n, 2) floats."""
    targets: list[MorphTarget] = field(default_factory=list)
    """One for each morph of the mesh."""
    extras: Extras = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.positions)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        # numpy copies interleaved arrays into the stream, and only packed ones travel out of band.
        def packed(value: Any) -> Any:
            if isinstance(value, np.ndarray) and not value.flags.c_contiguous:
                return read_only(value.copy()) if int(protocol) >= 5 else value
            return list(map(packed, value)) if isinstance(value, list) else value

        return Vertices, tuple(packed(getattr(self, member.name)) for member in fields(self))

    def __repr__(self) -> str:
        names = ("normals", "tangents", "colors", "joints", "weights")
        present = [name for name in names if getattr(self, name) is not None]
        if self.uv_sets:
            present.append(counted(len(self.uv_sets), "UV set"))
        return f"<Vertices: {', '.join([counted(len(self), 'position'), *present])}>"


@dataclass(slots=True, eq=False, repr=False)
class Primitive:
    """Triangles with one material. The attributes of its `vertices` are repeated on it."""

    vertices: Vertices
    triangles: Array
    """(m, 3) unsigned indices into `positions`."""
    material: int | None = None
    extras: Extras = field(default_factory=dict)

    @property
    def positions(self) -> Array:
        return self.vertices.positions

    @property
    def normals(self) -> Array | None:
        return self.vertices.normals

    @property
    def tangents(self) -> Array | None:
        return self.vertices.tangents

    @property
    def uvs(self) -> Array | None:
        """The first UV set."""
        return self.uv_sets[0] if self.uv_sets else None

    @property
    def uv_sets(self) -> list[Array]:
        return self.vertices.uv_sets

    @property
    def colors(self) -> Array | None:
        return self.vertices.colors

    @property
    def joints(self) -> Array | None:
        return self.vertices.joints

    @property
    def weights(self) -> Array | None:
        return self.vertices.weights

    def __repr__(self) -> str:
        triangles = counted(len(self.triangles), "triangle")
        return f"<Primitive: {triangles}, material {self.material}, {self.vertices!r}>"


@dataclass(slots=True)
class Morph:
    """A blend shape: a vertex moves by weight * (target - base)."""

    name: str = ""
    weight: float = 0.0


@dataclass(slots=True, eq=False, repr=False)
class Mesh(Element):
    """Geometry, which any number of nodes can show."""

    id: str = ""
    """What clips call it."""
    primitives: list[Primitive] = field(default_factory=list)
    morphs: list[Morph] = field(default_factory=list)

    @property
    def vertex_buffers(self) -> list[Vertices]:
        """The distinct buffers of the primitives, in order of first use."""
        return list(dict.fromkeys(primitive.vertices for primitive in self.primitives))

    @property
    def vertex_count(self) -> int:
        return sum(map(len, self.vertex_buffers))

    @property
    def triangle_count(self) -> int:
        return sum(len(primitive.triangles) for primitive in self.primitives)

    def _summary(self) -> str:
        vertices = counted(self.vertex_count, "vertex", "vertices")
        triangles = counted(self.triangle_count, "triangle")
        return f"{vertices}, {triangles}, {counted(len(self.primitives), 'primitive')}"
