# SPDX-License-Identifier: GPL-3.0-or-later
"""The scene's frame range."""

import math
from typing import Any

from .keyframes import FIRST_FRAME


def show_clip(scene: Any, last_frame: float, may_shorten: bool) -> None:
    """Make the timeline play a clip to its end."""
    end = math.ceil(last_frame - 1e-3)
    if end > scene.frame_end or (may_shorten and end > FIRST_FRAME):
        scene.frame_end = end
