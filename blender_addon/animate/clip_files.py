# SPDX-License-Identifier: GPL-3.0-or-later
"""Clips for a model that is already in Blender."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import shapeio

from ..plan.scene import for_blender
from ..plan.transforms import Property, Transform
from . import actions
from .characters import Character, characters_of
from .keyframes import held
from .resting import nodes_of


def is_clip_file(scene: shapeio.Scene) -> bool:
    return bool(scene.animations) and not scene.meshes


def is_among(scene: shapeio.Scene, clips: list[shapeio.Animation]) -> bool:
    """Whether `clips` have those of a clip file already, perhaps renamed and less some channels."""
    return all(
        any(
            known.duration == clip.duration and set() < _motion(known) <= _motion(clip)
            for known in clips
        )
        for clip in scene.animations
    )


def _motion(clip: shapeio.Animation) -> set[tuple[str, bytes]]:
    return {(each.target_id.casefold(), each.values.tobytes()) for each in clip.channels}


@dataclass(slots=True)
class _Fit:
    """A clip file's clips, bound to one character."""

    character: Character
    model: shapeio.Scene
    drives: list[actions.Drive]
    targets: list[Property]
    """All that a clip file can drive there."""


def add_clips(context: Any, source: shapeio.Scene) -> list[str]:
    """Give its clips to the selected character that they suit best, and play the first.

    Returns the warnings. Raises UnsupportedError, and changes nothing, if they move none.
    """
    if not any(clip.channels for clip in source.animations):
        raise shapeio.UnsupportedError("its clips have no keys")
    selected = sorted(context.selected_objects, key=lambda each: each != context.object)
    if not (characters := characters_of(selected)):
        raise shapeio.UnsupportedError(
            "it holds only clips: import their model, select its armature, and try again"
        )
    scene = for_blender(source)
    fit = max((_fit(each, scene) for each in characters), key=lambda each: len(each.drives))
    if not fit.drives:
        raise shapeio.UnsupportedError(f"its clips move no bone of {fit.character.name!r}")

    rate = actions.frame_rate(context.scene)
    with np.errstate(all="ignore"):
        names = _add_actions(fit.model.animations, fit.drives, fit.targets, rate)
    fit.character.play(context.scene, names[0])
    return [*scene.warnings, *fit.model.warnings, *_skewed_bones(fit.drives)]


def _fit(character: Character, clips: shapeio.Scene) -> _Fit:
    # Of several skeletons with the same ids the first is bound, which is in the chosen tree.
    nodes = (node for each in character.objects for node in nodes_of(each))
    stored = [(each, *found) for each in nodes if (found := Transform.stored_on(each))]
    properties = [transform.properties(each) for each, _, transform in stored]
    at_rest = [shapeio.Node(id=name, matrix=transform.in_file()) for _, name, transform in stored]
    model = shapeio.Scene(axes=clips.axes, nodes=at_rest)
    drives = [
        (index, channel, target)
        for index, clip in enumerate(model.attach(clips))
        for channel in clip.channels
        if channel.target is not None and (target := properties[channel.target].get(channel.path))
    ]
    return _Fit(character, model, drives, [each for node in properties for each in node.values()])


def _add_actions(
    clips: list[shapeio.Animation],
    drives: list[actions.Drive],
    targets: list[Property],
    rate: float,
) -> list[str]:
    """The old clips and the new must each hold at rest what only the others move."""
    owners = {each.owner for each in targets}
    old = {owner: actions.idle_curves(owner) for owner in owners}
    paths = {curves: curves.paths() for each in old.values() for curves in each}
    driven = {owner: actions.driven_paths(owner) for owner in owners}
    moved = [each for each in targets if each.path in driven[each.owner]]
    taken = [name for owner in owners for name in actions.clip_strips(owner)]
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
