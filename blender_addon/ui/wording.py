# SPDX-License-Identifier: GPL-3.0-or-later
"""Text for narrow places."""

import textwrap
from typing import Any

TAB = "Game Shapes"
"""Of the sidebar."""

_LETTER_WIDTH = 6.2
_MARGINS = 45


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def draw_paragraph(context: Any, layout: Any, text: str) -> None:
    """Blender cuts a label that is too long for its region, and never wraps it."""
    room = context.region.width / context.preferences.system.ui_scale - _MARGINS
    column = layout.column(align=True)
    column.scale_y = 0.75
    for line in textwrap.wrap(text, max(int(room / _LETTER_WIDTH), 10)):
        column.label(text=line, translate=False)
