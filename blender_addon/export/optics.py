# SPDX-License-Identifier: GPL-3.0-or-later
"""Lights and cameras, by the reverse of what an import does."""

from __future__ import annotations

import math
from typing import Any

import shapeio

from .arrays import extras_of


def read_light(data: Any, scale: float, subject_distance: float) -> shapeio.Light:
    """A game's light does not fade as Blender's does, so it is as bright as that at the subject."""
    light = shapeio.Light(data.name, "directional", tuple(data.color), extras=extras_of(data))
    light.intensity = data.energy / math.pi
    if data.type == "SUN":
        return light
    light.kind, distance = "point", subject_distance
    if data.type == "SPOT":
        light.kind, light.cone = "spot", (data.spot_size * (1 - data.spot_blend), data.spot_size)
    if data.use_custom_distance:
        light.range, distance = (
            data.cutoff_distance * scale,
            min(distance, data.cutoff_distance / 2),
        )
    light.intensity /= 4 * math.pi * max(distance, 1e-3) ** 2
    return light


def read_camera(data: Any, scale: float, render: Any) -> shapeio.Camera:
    aspect = render.resolution_x / render.resolution_y
    is_wide = data.sensor_fit == "HORIZONTAL" or (data.sensor_fit == "AUTO" and aspect > 1)
    sides_per_height = aspect if is_wide else 1
    sensor = data.sensor_height if data.sensor_fit == "VERTICAL" else data.sensor_width
    return shapeio.Camera(
        data.name,
        "orthographic" if data.type == "ORTHO" else "perspective",
        fov=2 * math.atan(sensor / sides_per_height / (2 * data.lens)),
        height=data.ortho_scale / sides_per_height * scale,
        shift=(data.shift_x * sides_per_height, data.shift_y * sides_per_height),
        near=data.clip_start * scale,
        far=data.clip_end * scale,
        extras=extras_of(data),
    )
