# SPDX-License-Identifier: GPL-3.0-or-later
"""What to take from Blender."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Options:
    """A skin or a morph that is not taken is applied as it stands."""

    scale: float = 1.0
    apply_modifiers: bool = True
    animations: bool = True
    skins: bool = True
    morphs: bool = True
    images: bool = True
    """Whether to read the textures' files, and not only name them."""
    slots_by_name: bool = False
    """Whether materials of one name are one material, as they are to BeamNG."""
