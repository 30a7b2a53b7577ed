# SPDX-License-Identifier: GPL-3.0-or-later
"""Lights and cameras."""

from __future__ import annotations

import math
from typing import Any

import bpy

import shapeio

from ..names import add_extras, clipped
from ..plan.maths import numbers

_LIGHT_TYPES = {"directional": "SUN", "point": "POINT", "spot": "SPOT"}


def build_light(light: shapeio.Light, scale: float, subject_distance: float) -> Any:
    """A game's point light is as bright far off as near by, and Blender's is not.

    So it gets its stated brightness at `subject_distance`, or at half its range if that is nearer.
    """
    data = bpy.data.lights.new(clipped(light.name) or "Light", _LIGHT_TYPES[light.kind])
    add_extras(data, light.extras)
    data.color = numbers(light.color)
    intensity, reach = numbers([light.intensity, light.range])
    data.energy = math.pi * intensity
    if light.kind == "spot":
        inner, outer = numbers(light.cone)
        data.spot_size, data.spot_blend = outer, 1 - inner / outer if outer > 0 else 0
    if light.kind != "directional":
        distance = subject_distance
        if reach > 0:
            data.use_custom_distance, data.cutoff_distance = True, reach * scale
            distance = min(distance, reach * scale / 2)
        data.energy *= 4 * math.pi * distance**2
    return data


def build_camera(camera: shapeio.Camera, scale: float, extent: float) -> Any:
    data = bpy.data.cameras.new(clipped(camera.name) or "Camera")
    add_extras(data, camera.extras)
    fov, height, near, far = numbers([camera.fov, camera.height, camera.near, camera.far])
    data.shift_x, data.shift_y = numbers(camera.shift)
    data.sensor_fit = "VERTICAL"
    if camera.kind == "orthographic":
        data.type, data.ortho_scale = "ORTHO", height * scale
    else:
        data.angle_y = fov
    data.clip_start, data.clip_end = near * scale, far * scale
    data.display_size = extent / 20
    return data
