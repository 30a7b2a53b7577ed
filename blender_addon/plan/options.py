# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user can choose."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Options:
    """The operator's properties of the same names, where their meaning is given."""

    scale: float
    animations: bool
    materials: bool
    lods: bool
    collision: bool
    merge_vertices: bool
