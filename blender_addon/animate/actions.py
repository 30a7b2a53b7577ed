# SPDX-License-Identifier: GPL-3.0-or-later
"""Clips as actions. Each data-block keeps its part of every clip on a muted NLA track."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import bpy
import numpy as np

import shapeio

from ..names import add_extras, unique_part_names
from ..plan.transforms import Property
from .keyframes import FIRST_FRAME, Keys, fill_curves, held, keys_for

Drive = tuple[int, shapeio.Channel, Property]
"""The index of a clip, one of its channels, and what that drives."""

# Since then one action serves many data-blocks, through a slot for each.
_HAS_SLOTS = bpy.app.version >= (4, 4)
_LAST_FRAME = 1_000_000


def frame_rate(scene: Any) -> float:
    return float(scene.render.fps / scene.render.fps_base)


def build_actions(
    clips: Sequence[shapeio.Animation],
    drives: Iterable[Drive],
    rate: float,
    taken_names: Iterable[str] = (),
    also_hold: Iterable[Property] = (),
) -> list[str]:
    """Returns the name of each clip's tracks.

    Blender leaves a property as it is unless the action drives it. So each clip holds at rest
    whatever only the others move, and everything in `also_hold`.
    """
    channels: list[dict[Property, shapeio.Channel]] = [{} for _ in clips]
    by_owner: dict[Any, dict[Property, None]] = defaultdict(dict)
    for index, channel, target in drives:
        channels[index][target] = channel
        by_owner[target.owner][target] = None
    for target in also_hold:
        by_owner[target.owner][target] = None

    taken = list(dict.fromkeys(taken_names))
    names = unique_part_names([*taken, *(clip.name or "Clip" for clip in clips)])[len(taken) :]
    for clip, name, driven in zip(clips, names, channels, strict=True):
        keys, action = keys_for(driven, rate), None
        for owner, targets in by_owner.items():
            if action is None or not _HAS_SLOTS:
                is_shared = _HAS_SLOTS or len(by_owner) == 1
                action = _new_action(name if is_shared else f"{name} {owner.name}", clip, rate)
            curves = Curves(action, _new_slot(action, owner))
            for target in targets:
                curves.add(target, keys.get(target) or held(target))
            _stash(owner, name, curves)
    return names


def _new_action(name: str, clip: shapeio.Animation, rate: float) -> Any:
    action = bpy.data.actions.new(name)
    if _HAS_SLOTS:
        action.layers.new("Layer").strips.new(type="KEYFRAME")
    action.use_frame_range = True
    length = np.clip(np.nan_to_num(clip.duration * rate), 0, _LAST_FRAME)
    action.frame_start, action.frame_end = FIRST_FRAME, FIRST_FRAME + length
    action.use_cyclic = clip.cyclic
    add_extras(action, clip.extras)
    return action


def _new_slot(action: Any, owner: Any) -> Any:
    if not _HAS_SLOTS:
        action.id_root = owner.id_type
        return None
    return action.slots.new(owner.id_type, owner.name)


class Curves:
    """The curves that one action has for one data-block."""

    def __init__(self, action: Any, slot: Any) -> None:
        self.action, self.slot = action, slot
        self._bag = action.layers[0].strips[0].channelbag(slot, ensure=True) if slot else action

    @staticmethod
    def of_strip(strip: Any) -> Curves:
        return Curves(strip.action, strip.action_slot if _HAS_SLOTS else None)

    def paths(self) -> set[str]:
        return {curve.data_path for curve in self._bag.fcurves}

    def add(self, target: Property, keys: Keys) -> None:
        new, path, group = self._bag.fcurves.new, target.path, target.group
        indices = range(target.first_index, target.first_index + len(target.rest))
        if bpy.app.version >= (5, 0):
            curves = [new(path, index=index, group_name=group) for index in indices]
        elif not _HAS_SLOTS:
            curves = [new(path, index=index, action_group=group) for index in indices]
        else:
            curves = [new(path, index=index) for index in indices]
            if group:
                members = self._bag.groups.get(group) or self._bag.groups.new(group)
                for curve in curves:
                    curve.group = members
        fill_curves(curves, keys)


def _stash(owner: Any, name: str, curves: Curves) -> None:
    track = owner.animation_data_create().nla_tracks.new()
    track.name, track.mute = name, True
    strip = track.strips.new(name, FIRST_FRAME, curves.action)
    if curves.slot:
        strip.action_slot = curves.slot


def clip_strips(owner: Any) -> dict[str, Any]:
    """The strip of each clip that a data-block has, by the name of its track."""
    tracks = owner.animation_data.nla_tracks if owner.animation_data else ()
    return {
        track.name: track.strips[0] for track in tracks if track.strips and track.strips[0].action
    }


def play(owners: Iterable[Any], name: str) -> float:
    """Make a clip the active action of those `owners` that have it. Returns its last frame."""
    end = float(FIRST_FRAME)
    for owner in owners:
        if strip := clip_strips(owner).get(name):
            owner.animation_data.action = strip.action
            if _HAS_SLOTS:
                owner.animation_data.action_slot = strip.action_slot
            end = strip.action.frame_range[1]
    return end
