# SPDX-License-Identifier: GPL-3.0-or-later
"""All that the user asks of an import, apart from the files."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..plan.options import Options


@dataclass(frozen=True, slots=True)
class Request:
    """Fields without a comment are the operator's properties of the same names."""

    options: Options
    folders: list[str] = field(default_factory=list)
    """Where to search for textures, materials, clips and a level's shapes."""
    level: dict[str, Any] = field(default_factory=dict)
    """The arguments of `shapeio.load` that concern only levels."""
    asks: bool = False
    """Whether to leave the contents of a mod to the user's choice, instead of importing them."""
    levels: bool | None = None
    """Whether to take a mod's levels or its shapes. None if nobody has said."""
    twin: Literal[".cdae", ".dae"] = ".cdae"
    """Which to take of a shape that is there twice."""
    side_by_side: bool = False
    mark_assets: bool = False
