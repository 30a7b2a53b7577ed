# SPDX-License-Identifier: GPL-3.0-or-later
"""The scene's frame range, which follows the clips until the user sets it."""

import math
from typing import Any

from .keyframes import FIRST_FRAME

_DEFAULT_END = 250
_OUR_END = "shapeio_frame_end"


def show_clip(
    scene: Any, last_frame: float, may_shorten: bool, previous: float | None = None
) -> None:
    """Make the timeline play a clip to its end. `previous` is where the one before it ended."""
    not_chosen = (_DEFAULT_END, scene.get(_OUR_END), previous and _whole(previous))
    if scene.frame_start != FIRST_FRAME or scene.frame_end not in not_chosen:
        return
    end = _whole(last_frame)
    if end > scene.frame_end or (may_shorten and end > FIRST_FRAME):
        scene.frame_end = scene[_OUR_END] = end


def _whole(frame: float) -> int:
    return math.ceil(frame - 1e-3)
