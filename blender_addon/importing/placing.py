# SPDX-License-Identifier: GPL-3.0-or-later
"""Several models side by side, and as assets."""

from __future__ import annotations

import math
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from ..animate import actions
from ..build.scene import Built
from ..names import SOURCE

_GAP = 0.25
"""Between models, as a share of the typical one's width."""


def place_side_by_side(models: list[Built]) -> None:
    """In rows on the ground, which together are about square. The first stays where it is."""
    footprints = np.array([np.ptp(each.bounds, axis=0)[:2] for each in models])
    cells = footprints + (_GAP * np.median(footprints.max(axis=1)) or 1.0)
    row_width = math.sqrt(cells.prod(axis=1).sum())
    start = models[0].bounds[0].copy()
    x = y = row_depth = 0.0
    for model, (width, depth) in zip(models, cells, strict=True):
        if x >= row_width:
            x, y, row_depth = 0.0, y + row_depth, 0.0
        _shift(model, (start + np.array([x, y, 0]) - model.bounds[0]) * (1, 1, 0))
        x, row_depth = x + width, max(row_depth, depth)


def _shift(model: Built, offset: Any) -> None:
    for each in model.objects:
        if each.parent is None:
            # A clip that keys the location would take the object back.
            if actions.imported_strips(each):
                each.delta_location += Vector(offset)
            else:
                each.location += Vector(offset)
    model.collection.instance_offset = offset
    model.bounds = model.bounds + offset


def mark_as_asset(model: Built) -> None:
    collection = model.collection
    collection.asset_mark()
    collection.asset_data.description = bpy.path.basename(collection.get(SOURCE, ""))
    if not bpy.app.background:
        collection.asset_generate_preview()
