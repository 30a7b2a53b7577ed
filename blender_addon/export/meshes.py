# SPDX-License-Identifier: GPL-3.0-or-later
"""Mesh data as one vertex buffer, with a primitive for each material."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

import shapeio

from ..names import WHITE_COLORS
from ..plan.maths import Array
from .arrays import extras_of, read
from .welding import weld

# Blender stores a custom normal for each corner in 16 bits, relative to the corner's own face.
_NORMAL_TOLERANCE = 2e-3


def read_mesh(data: Any, materials: Sequence[int | None]) -> tuple[shapeio.Mesh, Array] | None:
    """The mesh, and Blender's vertex for each of its own. None if it has no faces.

    `materials` has the scene's material for each slot.
    """
    if not len(data.polygons):
        return None
    points = read(data.attributes[".corner_vert"].data, "value", dtype=np.int32)[:, 0]
    normals = read(data.corner_normals, "vector", 3)
    uv_sets = [read(layer.uv, "vector", 2) for layer in data.uv_layers]
    colors = _colors(data, points)
    exact = uv_sets if colors is None else [*uv_sets, colors]
    corners, numbers = weld(points, [(normals, _NORMAL_TOLERANCE), *((each, 0) for each in exact)])

    sources = points[corners]
    vertices = shapeio.Vertices(
        read(data.attributes["position"].data, "vector", 3).take(sources, axis=0),
        normals.take(corners, axis=0),
        colors=None if colors is None else colors.take(corners, axis=0).astype(np.uint8),
        uv_sets=[uvs.take(corners, axis=0) for uvs in uv_sets],
    )
    primitives = _primitives(data, vertices, numbers, materials or [None])
    return shapeio.Mesh(data.name, primitives=primitives, extras=extras_of(data)), sources


def _colors(data: Any, points: Array) -> Array | None:
    """For each corner, in sRGB: whole numbers from 0 to 255."""
    attributes = data.color_attributes
    if not len(attributes):
        return None
    attribute = attributes[max(attributes.render_color_index, 0)]
    colors = np.rint(np.nan_to_num(read(attribute.data, "color_srgb", 4)).clip(0, 1) * 255)
    if data.get(WHITE_COLORS) and (colors == 255).all():
        return None
    result: Array = colors.take(points, axis=0) if attribute.domain == "POINT" else colors
    return result


def _primitives(
    data: Any, vertices: shapeio.Vertices, numbers: Array, materials: Sequence[int | None]
) -> list[shapeio.Primitive]:
    is_triangulated = len(data.loops) == 3 * len(data.polygons)
    triangles = numbers.reshape(-1, 3) if is_triangulated else numbers[_triangle_corners(data)]
    indices = data.attributes.get("material_index")
    if indices is None or len(materials) == 1:
        return [shapeio.Primitive(vertices, triangles, materials[0])]

    slots = read(indices.data, "value", dtype=np.int32)[:, 0].clip(0, len(materials) - 1)
    if not is_triangulated:
        slots = slots[read(data.loop_triangle_polygons, "value", dtype=np.int32)[:, 0]]
    counts = np.bincount(slots, minlength=len(materials))
    parts = np.split(triangles.take(slots.argsort(kind="stable"), axis=0), counts.cumsum()[:-1])
    return [
        shapeio.Primitive(vertices, part, material)
        for part, material in zip(parts, materials, strict=True)
        if len(part)
    ]


def _triangle_corners(data: Any) -> Array:
    return read(data.loop_triangles, "loops", 3, np.uint32)
