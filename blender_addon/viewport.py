# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeing what was imported: the camera and the viewports."""

from __future__ import annotations

import math
from typing import Any

import bpy

from .plan.scene import Plan


def show_model(scene: Any, plan: Plan) -> None:
    """Games use any unit, so a model can lie beyond the clipping range, or be a speck."""
    if scene.camera is None:
        scene.camera = next((item.built for item in plan.items if item.kind == "camera"), None)
    areas = (area for screen in bpy.data.screens for area in screen.areas)
    for view in (area.spaces[0] for area in areas if area.type == "VIEW_3D"):
        if view.clip_end < 4 * plan.size:
            view.clip_end = 10 * plan.size
            # The depth buffer can only span so much.
            view.clip_start = max(view.clip_start, view.clip_end / 1e5)
        region = view.region_3d
        offset = math.dist(region.view_location, plan.centre)
        if not max(plan.size, offset) < region.view_distance < 50 * plan.size:
            region.view_location, region.view_distance = plan.centre, 1.5 * plan.size
            view.clip_start = min(view.clip_start, plan.size / 100)
