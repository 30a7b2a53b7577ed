# SPDX-License-Identifier: GPL-3.0-or-later
"""The world: a sky box, or ambient light."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

import shapeio

from ..names import add_extras, clipped
from ..plan import maths
from .graph import BLACK, Awaited, Graph
from .images import MISSING, Images

# For each face of a cube map: the directions of its centre, its right and its top.
_FACES = np.array(
    [
        [(1, 0, 0), (0, 0, -1), (0, 1, 0)],
        [(-1, 0, 0), (0, 0, 1), (0, 1, 0)],
        [(0, 1, 0), (1, 0, 0), (0, 0, -1)],
        [(0, -1, 0), (1, 0, 0), (0, 0, 1)],
        [(0, 0, 1), (1, 0, 0), (0, 1, 0)],
        [(0, 0, -1), (-1, 0, 0), (0, 1, 0)],
    ],
    float,
)
_MISSING_SKY = (0.2, 0.2, 0.2, 1.0)


def add_world(target: Any, scene: shapeio.Scene, images: Images | None) -> None:
    """The first sky box replaces the world of `target`. Ambient light only stands in for none."""
    worlds = [_sky(skybox, images) for skybox in scene.skyboxes] if images else []
    ambient = [np.multiply(x.color, x.intensity) for x in scene.lights if x.kind == "ambient"]
    if ambient and not worlds and target.world is None:
        world = bpy.data.worlds.new(clipped(scene.name))
        _finish(Graph.of(world), (*maths.zeroed(np.sum(ambient, axis=0)), 1.0))
        worlds.append(world)
    if worlds:
        for spare in filter(None, [target.world, *worlds[1:]]):
            spare.use_fake_user = True
        target.world = worlds[0]


def _sky(skybox: shapeio.Skybox, images: Images) -> Any:
    world = bpy.data.worlds.new(clipped(skybox.name) or "Sky")
    add_extras(world, skybox.extras)
    graph = Graph.of(world)
    direction = graph.add("TexCoord").outputs["Generated"]
    faces = _FACES if skybox.basis is None else _FACES @ skybox.basis.T
    depths = [graph.vector_math("DOT_PRODUCT", direction, centre) for centre in faces[:, 0]]
    deepest = depths[0]
    for depth in depths[1:]:
        deepest = graph.math("MAXIMUM", deepest, depth)
    on_cube = graph.vector_math("DIVIDE", direction, deepest)

    color = BLACK
    for index, (_, right, top), depth in zip(skybox.faces, faces, depths, strict=False):
        if index is None:
            continue
        turn = Matrix([right, top, np.cross(right, top)]).to_euler()
        uvs = graph.add(
            "Mapping",
            {"Vector": on_cube, "Location": (0.5, 0.5, 0), "Rotation": turn, "Scale": (0.5,) * 3},
        ).outputs[0]
        image = images.get(index, "color")
        face = graph.add("TexImage", {"Vector": uvs}, image=image, extension="EXTEND").outputs[0]
        if MISSING in image:
            face = Awaited(face, _MISSING_SKY)
        color = graph.mix(graph.math("LESS_THAN", depth, deepest), face, color)
    _finish(graph, color)
    return world


def _finish(graph: Graph, color: Any) -> None:
    graph.add("OutputWorld", {"Surface": graph.add("Background", {"Color": color}).outputs[0]})
    graph.arrange()
