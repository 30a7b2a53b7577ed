# SPDX-License-Identifier: GPL-3.0-or-later
"""Clips for a model that is already in Blender."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import shapeio

from ..plan.scene import for_blender
from ..plan.transforms import Property, Transform
from . import actions
from .keyframes import held
from .timeline import show_clip


def is_clip_file(scene: shapeio.Scene) -> bool:
    return bool(scene.animations) and not scene.meshes


def _selected_armature(context: Any) -> Any:
    """The selected armature, or that of a selected mesh; None if there is neither."""
    for candidate in sorted(context.selected_objects, key=lambda each: each != context.object):
        if armature := candidate if candidate.type == "ARMATURE" else candidate.find_armature():
            return armature
    return None


def family(member: Any) -> list[Any]:
    """The objects that were imported with `member`."""
    return list(dict.fromkeys(each for c in member.users_collection for each in c.all_objects))


def animation_owners(member: Any) -> Iterator[Any]:
    """Every data-block that a clip of `member`'s file can drive."""
    for each in family(member):
        yield each
        if each.type == "MESH" and each.data.shape_keys:
            yield each.data.shape_keys
        materials = (slot.material for slot in each.material_slots)
        yield from (each.node_tree for each in materials if each and each.node_tree)


def add_clips(context: Any, source: shapeio.Scene) -> list[str]:
    """Give its clips to the selected armature, and play the first. Returns the warnings.

    Raises UnsupportedError, and changes nothing, if there is no armature that they move.
    """
    if (armature := _selected_armature(context)) is None:
        raise shapeio.UnsupportedError(
            "it holds only clips: import their model, select its armature, and try again"
        )
    # The objects above an armature and below it can be keyed too, but not those of another.
    above = [armature]
    while above[-1].parent:
        above.append(above[-1].parent)
    candidates = [*armature.pose.bones, *above, *armature.children_recursive]
    stored = [(each, *found) for each in candidates if (found := Transform.stored_on(each))]
    properties = [transform.properties(each) for each, _, transform in stored]

    scene = for_blender(source)
    model = shapeio.Scene(axes=scene.axes, nodes=[shapeio.Node(id=each[1]) for each in stored])
    clips = model.attach(scene)
    drives = [
        (index, channel, target)
        for index, clip in enumerate(clips)
        for channel in clip.channels
        if channel.target is not None and (target := properties[channel.target].get(channel.path))
    ]
    if not drives:
        raise shapeio.UnsupportedError(f"its clips move no bone of {armature.name!r}")

    targets = [target for each in properties for target in each.values()]
    with np.errstate(all="ignore"):
        names = _add_actions(clips, drives, targets, actions.frame_rate(context.scene))
    owners = {target.owner for target in targets}
    show_clip(context.scene, actions.play(owners, names[0]), may_shorten=True)
    return [*scene.warnings, *model.warnings, *_skewed_bones(drives)]


def _add_actions(
    clips: list[shapeio.Animation],
    drives: list[actions.Drive],
    targets: list[Property],
    rate: float,
) -> list[str]:
    """The old clips and the new must each hold at rest what only the others move."""
    strips = {owner: actions.clip_strips(owner) for owner in {each.owner for each in targets}}
    old = {owner: list(map(actions.Curves.of_strip, strips[owner].values())) for owner in strips}
    paths = {curves: curves.paths() for each in old.values() for curves in each}
    moved = [each for each in targets if any(each.path in paths[c] for c in old[each.owner])]
    taken = [name for each in strips.values() for name in each]
    names = actions.build_actions(clips, drives, rate, taken, moved)
    for target in dict.fromkeys(target for _, _, target in drives):
        for curves in old[target.owner]:
            if target.path not in paths[curves]:
                curves.add(target, held(target))
    return names


def _skewed_bones(drives: list[actions.Drive]) -> Iterator[str]:
    """A bone can stretch only along its own axes, and those were settled without these clips."""
    skewed = {
        target.group: None
        for _, channel, target in drives
        if channel.path == "scale"
        and np.count_nonzero(target.matrix.round(6)) > 3
        and np.ptp(np.abs(channel.values), axis=1).max() > 1e-3
    }
    if skewed:
        yield (
            f"the stretch of {', '.join(skewed)} is approximate; it is exact if the clip is found "
            "in an asset folder when the model is imported"
        )
