"""Lights and cameras. In glTF both look along their node's -Z."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import unit_rows
from ...geometry.instancing import copy_counts
from ...model import Camera, Light, Vector
from ..losses import Losses
from .document import Document, Json, numbers
from .hierarchy import Hierarchy

if TYPE_CHECKING:
    from ...scene import Scene

_LIGHTS = "KHR_lights_punctual"
_SMALL = 1e-6


def add_lights(document: Document, scene: Scene, hierarchy: Hierarchy, losses: Losses) -> None:
    lights: list[Json] = []
    counts = copy_counts(scene)
    for index, node in enumerate(scene.nodes):
        if node.light is None:
            continue
        light, holder = scene.lights[node.light], hierarchy.nodes[index]
        if light.kind == "ambient":
            losses.add("ambient lights are left out", light.name)
            continue
        if counts[index] is not None:
            losses.add("lights stand once, without their instances", light.name)
        if light.kind != "point":
            holder = _aimed(hierarchy, holder, light.direction, (0, 1, 0))
        document.extend(hierarchy[holder], _LIGHTS, {"light": len(lights)})
        lights.append(_light(light))
    if lights:
        document.extend(document.root, _LIGHTS, {"lights": lights})


def _light(light: Light) -> Json:
    """A white surface shows white under pi lux. A point light gives that at half its range."""
    item = {"name": light.name, "type": light.kind, "color": numbers(light.color, 0, 1)}
    distance = 1
    if light.kind != "directional" and light.range > 0:
        item["range"] = numbers(light.range, _SMALL)
        distance = item["range"] / 2
    if light.kind == "spot":
        outer = numbers(light.cone[1] / 2, 2 * _SMALL, math.pi / 2)
        inner = numbers(light.cone[0] / 2, 0, outer - _SMALL)
        item["spot"] = {"innerConeAngle": inner, "outerConeAngle": outer}
    return item | {"intensity": numbers(math.pi * light.intensity * distance**2, 0)}


def add_cameras(document: Document, scene: Scene, hierarchy: Hierarchy, losses: Losses) -> None:
    for index, node in enumerate(scene.nodes):
        if node.camera is not None:
            camera = scene.cameras[node.camera]
            holder = _aimed(hierarchy, hierarchy.nodes[index], camera.direction, camera.up)
            hierarchy[holder]["camera"] = document.add("cameras", _camera(camera))
            if any(camera.shift):
                losses.add("off-centre cameras are centred", camera.name)


def _camera(camera: Camera) -> Json:
    near = numbers(camera.near, _SMALL, 1e30)
    lens = {"znear": near, "zfar": numbers(camera.far, near * 1.001)}
    aspect = numbers(camera.aspect, _SMALL) if camera.aspect > 0 else None
    if camera.kind == "orthographic":
        half_height = numbers(abs(camera.height) / 2, _SMALL)
        lens |= {"xmag": numbers(half_height * (aspect or 1)), "ymag": half_height}
    else:
        lens["yfov"] = numbers(camera.fov, _SMALL, math.pi - _SMALL)
        lens |= {"aspectRatio": aspect} if aspect else {}
    return {"name": camera.name, "type": camera.kind, camera.kind: lens}


def _aimed(hierarchy: Hierarchy, node: int, direction: Vector, up: Vector) -> int:
    """`node`, or a new child of it, whose -Z is `direction`."""
    back = -unit_rows(np.array(direction, np.float64))
    rights = unit_rows(np.cross([up, (0, 0, -1), (0, 1, 0)], back))
    right = rights[rights.any(axis=1).argmax()]
    rotation = np.column_stack([right, np.cross(back, right), back])
    if not back.any() or np.allclose(rotation, np.identity(3)):
        return node
    return hierarchy.add_turned(f"{hierarchy[node]['name']}.aim", node, rotation)
