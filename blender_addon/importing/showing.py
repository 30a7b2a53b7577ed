# SPDX-License-Identifier: GPL-3.0-or-later
"""Presenting what was imported, without undoing anything that the user has set up."""

from __future__ import annotations

import math
from typing import Any

import bpy
import numpy as np

from ..animate.timeline import show_clip
from ..build.scene import Built

# How far the pivot is from the origin, and the eye from the pivot, in Blender's own workspaces.
_FACTORY_VIEWS = (
    (0, 17.98656),
    (0.05047, 18.38805),
    (0, 18.11530),
    (0, 14.98880),
    (0, 12.49067),
    (0, 7.23980),
    (1.31384, 17.98656),
    (1.90446, 17.98656),
)


class Stage:
    """Make one before the import, so that it knows what was there."""

    def __init__(self, context: Any) -> None:
        self._context = context
        self._was_empty = not context.scene.objects
        self._was_still = not bpy.data.actions

    def show(self, models: list[Built]) -> None:
        """Select them all, and fit the timeline and the views that are free to move."""
        scene = self._context.scene
        self._select(models)
        scene.camera = scene.camera or next((each.camera for each in models if each.camera), None)
        if ends := [each.last_frame for each in models if each.last_frame is not None]:
            show_clip(scene, max(ends), may_shorten=self._was_still)

        corners = np.vstack([each.bounds for each in models])
        low, high = corners.min(axis=0), corners.max(axis=0)
        areas = (area for screen in bpy.data.screens for area in screen.areas)
        for view in (area.spaces[0] for area in areas if area.type == "VIEW_3D"):
            self._fit_view(view, (low + high) / 2, math.dist(low, high) or 1.0)

    def _select(self, models: list[Built]) -> None:
        for selected in self._context.selected_objects:
            selected.select_set(False)
        for model in models:
            for each in model.shown:
                each.select_set(True)
        if actives := [model.active for model in models if model.active]:
            first = min(actives, key=lambda each: each.type != "ARMATURE")
            self._context.view_layer.objects.active = first

    def _fit_view(self, view: Any, centre: Any, size: float) -> None:
        """Games use any unit, so a model can lie beyond the clipping range, or be a speck."""
        if view.clip_end < 4 * size:
            view.clip_end = 10 * size
        region = view.region_3d
        if self._was_empty or _is_as_shipped(region):
            region.view_location, region.view_distance = centre, 1.5 * size
            # The depth buffer can only span so much, and roads lie just above the ground.
            nearest = max(view.clip_start, view.clip_end / 1e5, min(size / 1000, 1))
            view.clip_start = min(nearest, size / 100)


def _is_as_shipped(region: Any) -> bool:
    view = region.view_location.length, region.view_distance
    return any(math.dist(view, factory) < 1e-3 for factory in _FACTORY_VIEWS)
