# SPDX-License-Identifier: GPL-3.0-or-later
"""Warnings of what would go wrong in the game, though the file itself is sound."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

import shapeio

from . import details
from .deformers import armature_modifier, morph_keys

_NAMED = 5
_BLENDERS_NUMBER = re.compile(r".*\.\d{3}")


def advice(scene: shapeio.Scene, objects: Sequence[Any], path: str) -> Iterator[str]:
    """For a shape that goes to BeamNG."""
    records = details.recorded_details(details.imported_files(objects))
    if missing := [each["name"] for each in records if not each["imported"]]:
        yield (
            f"The original also had {_listed(missing)}, which this file lacks. To keep them,"
            " import it with Other LODs and Collision"
        )
    shown = [node.name for node in scene.nodes if node.mesh is not None]
    for kind, names in (("parts", shown), ("materials", [each.name for each in scene.materials])):
        if numbered := [name for name in names if _BLENDERS_NUMBER.fullmatch(name)]:
            yield f"The game finds {kind} by name, and Blender has numbered {_listed(numbered)}"
    if not path.lower().endswith(".dae") and (moving := [o.name for o in objects if _moves(o)]):
        yield f"A .cdae holds no bones or clips, so {_listed(moving)} will not move. Use .dae"
    if reshaped := [each.name for each in objects if _has_animated_shape_keys(each)]:
        yield f"The shape keys of {_listed(reshaped)} were applied as they stand, without clips"


def clip_advice(objects: Sequence[Any]) -> Iterator[str]:
    """For any format that holds clips."""
    keys = (each.data.shape_keys for each in objects if each.type == "MESH")
    animated = (each.animation_data for each in (*objects, *keys) if each and each.animation_data)
    tracks = (track for data in animated for track in data.nla_tracks)
    if crowded := [track.name for track in tracks if len(track.strips) > 1]:
        yield f"Only the first strip of {_listed(crowded)} is a clip. Give each its own NLA track"


def _is_animated(owner: Any) -> bool:
    data = owner.animation_data
    return bool(data and (data.action or data.nla_tracks))


def _moves(holder: Any) -> bool:
    return _is_animated(holder) or armature_modifier(holder) is not None


def _has_animated_shape_keys(holder: Any) -> bool:
    return bool(morph_keys(holder)) and _is_animated(holder.data.shape_keys)


def _listed(names: Sequence[str]) -> str:
    distinct = [repr(name) for name in dict.fromkeys(names)]
    more = f" and {len(distinct) - _NAMED} more" if len(distinct) > _NAMED else ""
    return ", ".join(distinct[:_NAMED]) + more
