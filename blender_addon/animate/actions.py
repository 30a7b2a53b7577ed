# SPDX-License-Identifier: GPL-3.0-or-later
"""Clips as actions. Each data-block keeps its part of every clip on a muted NLA track."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import bpy
import numpy as np

import shapeio

from ..names import add_extras, unique_part_names
from ..plan.transforms import Property
from . import resting
from .keyframes import FIRST_FRAME, Keys, fill_curves, held, keys_for

Drive = tuple[int, shapeio.Channel, Property]
"""The index of a clip, one of its channels, and what that drives."""

# Since then one action serves many data-blocks, through a slot for each.
_HAS_SLOTS = bpy.app.version >= (4, 4)
_LAST_FRAME = 1_000_000
_BLENDERS_STASH = "[Action Stash]"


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
            _add_track(owner, name, curves.action, curves.slot)
    for owner, targets in by_owner.items():
        resting.record(owner, targets)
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
        self._bag = action
        # The user's own action has no layer until its first key.
        if slot and action.layers and action.layers[0].strips:
            self._bag = action.layers[0].strips[0].channelbag(slot, ensure=True)

    @staticmethod
    def of(holder: Any) -> Curves:
        """Those of a strip, or the active ones of a data-block's `animation_data`."""
        return Curves(holder.action, holder.action_slot if _HAS_SLOTS else None)

    def __iter__(self) -> Iterator[Any]:
        return iter(getattr(self._bag, "fcurves", ()))

    def paths(self) -> set[str]:
        return {curve.data_path for curve in self}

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


def _add_track(owner: Any, name: str, action: Any, slot: Any) -> Any:
    track = owner.animation_data_create().nla_tracks.new()
    track.name, track.mute = name, True
    strip = track.strips.new(name, int(action.frame_range[0]), action)
    if slot:
        strip.action_slot = slot
    return track


def _tracks(owner: Any) -> list[Any]:
    tracks = owner.animation_data.nla_tracks if owner.animation_data else ()
    return [track for track in tracks if track.strips and track.strips[0].action]


def clip_strips(owner: Any) -> dict[str, Any]:
    """The strip of each clip and stashed action that a data-block has, by name."""
    firsts = ((track.name, track.strips[0]) for track in _tracks(owner))
    return {
        strip.action.name if name.startswith(_BLENDERS_STASH) else name: strip
        for name, strip in firsts
    }


def imported_strips(owner: Any) -> list[Any]:
    """Those of `clip_strips` that came from a file, as opposed to the user's own."""
    strips = (track.strips[0] for track in _tracks(owner) if not track.lock)
    return [strip for strip in strips if strip.action.use_frame_range]


def driven_paths(owner: Any) -> set[str]:
    """All that its clips move. One clip tells, since each holds what the others move."""
    clips = idle_curves(owner) or list(map(Curves.of, imported_strips(owner)))
    return clips[0].paths() if clips else set()


def idle_curves(owner: Any) -> list[Curves]:
    """Those of each imported clip, once, unless the user mixes it in the NLA.

    More curves would change that mix, and an action there may well be the user's own.
    """
    mixed = {s.action for track in _tracks(owner) if not track.mute for s in track.strips}
    strips = {strip.action: strip for strip in imported_strips(owner)}
    return [Curves.of(strip) for action, strip in strips.items() if action not in mixed]


def play(owners: Iterable[Any], name: str) -> float:
    """Make a clip the active action of the `owners` that have it, and put the others at rest.

    Returns its last frame.
    """
    end = float(FIRST_FRAME)
    for owner in owners:
        stop(owner)
        if strip := clip_strips(owner).get(name):
            owner.animation_data.action = strip.action
            if _HAS_SLOTS:
                owner.animation_data.action_slot = strip.action_slot
            end = strip.action.frame_range[1]
    return end


def stop(owner: Any) -> None:
    """Take the active action away, without losing it, and undo what it has moved."""
    data = owner.animation_data
    if data is None or data.action is None:
        return
    data.use_tweak_mode = False
    if data.action:
        _stash_active(owner)
        moved = Curves.of(data).paths()
        data.action = None
        restore(owner, moved)


def restore(owner: Any, also: Iterable[str] = ()) -> None:
    """Put at rest all that the clips move, and the bones among the paths in `also`."""
    bones = {path for path in also if path.startswith("pose.")}
    resting.restore(owner, driven_paths(owner) | bones)


def _stash_active(owner: Any) -> None:
    """Blender does not save an action that nothing uses. Like its own stash, this one is locked."""
    data = owner.animation_data
    if all(strip.action != data.action for track in data.nla_tracks for strip in track.strips):
        name = unique_part_names([*clip_strips(owner), data.action.name])[-1]
        _add_track(owner, name, data.action, Curves.of(data).slot).lock = True
