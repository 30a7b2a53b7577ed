# SPDX-License-Identifier: GPL-3.0-or-later
"""Actions as clips. They are played and sampled, so constraints and drivers count too."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import shapeio

from ..animate import actions, resting
from ..animate.in_place import CONSTRAINT
from ..plan.items import TRANSFORM_PATHS
from ..plan.maths import Array
from .arrays import extras_of
from .deformers import morph_keys
from .hierarchy import Hierarchy, Place
from .stage import Stage
from .values import assign, values_of

Cast = dict[Any, actions.Curves]
"""The curves of one clip, for each data-block that it drives."""

_STILL = 1e-5
_LONGEST_CLIP = 100_000
_MERGED_NAME = "ambient"  # the clip that Torque plays by itself


class Clips:
    """Finds the clips of some objects, and holds those objects at rest on the stage."""

    def __init__(self, context: Any, objects: Sequence[Any], stage: Stage) -> None:
        self._context = context
        keys = (each.data.shape_keys for each in objects if each.type == "MESH")
        owners = [each for each in dict.fromkeys([*objects, *keys]) if each and each.animation_data]
        self.casts = _casts(owners)
        paths: dict[Any, set[str]] = defaultdict(set)
        for owner, curves in (pair for cast in self.casts.values() for pair in cast.items()):
            paths[owner] |= curves.paths()
        self._owners = list(paths)
        if not paths:
            return

        scene = context.scene
        stage.callback(scene.frame_set, scene.frame_current, subframe=scene.frame_subframe)
        for owner in self._owners:
            _stop(owner, paths[owner], stage)
        for curve in (c for cast in self.casts.values() for each in cast.values() for c in each):
            if curve.data_path == "hide_viewport":  # Blender would not move a hidden object
                stage.change(curve, "mute", True)
        self._rest = values_of({owner: each - {"hide_viewport"} for owner, each in paths.items()})

    def sample(
        self, name: str, hierarchy: Hierarchy, scene: shapeio.Scene, keeps_morphs: bool
    ) -> shapeio.Animation:
        cast, context = self.casts[name], self._context
        shown = [
            (index, place.holder)
            for place, index in hierarchy.indices.items()
            if place == Place(place.holder) and scene.nodes[index].mesh is not None
        ]
        morphs = {
            (scene.nodes[index].mesh, morph): key
            for index, holder in (shown if keeps_morphs else ())
            for morph, key in enumerate(morph_keys(holder))
            if key.id_data in cast
        }
        frames, matrices, weights = _frames(cast), [], []
        for owner in self._owners:
            _play(owner, cast.get(owner))
        assign(self._rest)
        for frame in frames.tolist():
            context.scene.frame_set(math.floor(frame), subframe=frame % 1)
            matrices.append(hierarchy.local_matrices(context.evaluated_depsgraph_get()))
            weights.append([key.value for key in morphs.values()])

        times = (frames - frames[0]) / actions.frame_rate(context.scene)
        channels = list(_transform_channels(scene.nodes, times, np.array(matrices)))
        for ((mesh, morph), key), values in zip(morphs.items(), np.array(weights).T, strict=True):
            assert mesh is not None
            if (np.abs(values - scene.meshes[mesh].morphs[morph].weight) > _STILL).any():
                is_stepped = _is_stepped(cast[key.id_data], key.path_from_id("value"))
                kind: Any = "step" if is_stepped else "linear"
                channels.append(shapeio.Channel("weight", mesh, *_thinned(times, values), kind))
                channels[-1].morph = morph
        for index, holder in shown:
            channels += _visibility_channels(index, cast.get(holder, ()), frames, times)
        action = next(iter(cast.values())).action
        return shapeio.Animation(
            name, times[-1], action.use_cyclic, channels, extras=extras_of(action)
        )


def _casts(owners: Sequence[Any]) -> dict[str, Cast]:
    """A clip for each name of an NLA track, and one for the active actions that are on none."""
    casts: dict[str, Cast] = defaultdict(dict)
    loose: Cast = {}
    for owner in owners:
        strips, data = actions.clip_strips(owner), owner.animation_data
        for name, strip in strips.items():
            casts[name][owner] = actions.Curves.of(strip)
        if data.action and all(strip.action != data.action for strip in strips.values()):
            loose[owner] = actions.Curves.of(data)
    if names := {curves.action.name for curves in loose.values()}:
        casts[names.pop() if len(names) == 1 else _MERGED_NAME].update(loose)
    return dict(casts)


def _stop(owner: Any, paths: set[str], stage: Stage) -> None:
    """Put it at rest. A bone of the user's own rests as in Edit Mode, and an object where it is."""
    data = owner.animation_data
    stage.change(data, "use_tweak_mode", False)
    stage.change(data, "use_nla", False)
    stage.callback(_play, owner, actions.Curves.of(data) if data.action else None)
    _play(owner, None)
    for node in resting.nodes_of(owner) if owner.id_type == "OBJECT" else ():
        if constraint := node.constraints.get(CONSTRAINT):
            stage.change(constraint, "enabled", False)
        for name in ("location", "rotation_quaternion", "rotation_euler", "scale"):
            if node != owner and node.path_from_id(name) in paths:
                setattr(node, name, node.bl_rna.properties[name].default_array)
    resting.restore(owner, paths)


def _play(owner: Any, curves: actions.Curves | None) -> None:
    data = owner.animation_data
    data.action = curves.action if curves else None
    if curves and hasattr(data, "action_slot"):  # even None, or Blender picks one
        data.action_slot = curves.slot


def _frames(cast: Cast) -> Array:
    """Each whole frame of the clip, and each key: a game's keys lie between Blender's frames."""
    ranges = np.array([curves.action.frame_range for curves in cast.values()])
    first = ranges.min()
    last = min(ranges.max(), first + _LONGEST_CLIP)
    found = [np.append(np.arange(first, last), last)]
    for curve in (curve for curves in cast.values() for curve in curves):
        points = np.empty(len(curve.keyframe_points) * 2, np.float32)
        curve.keyframe_points.foreach_get("co", points)
        found.append(points[::2])
    frames: Array = np.unique(np.concatenate(found).clip(first, last))
    return frames[np.diff(frames, append=np.inf) > 1e-3]


def _transform_channels(
    nodes: Sequence[shapeio.Node], times: Array, matrices: Array
) -> Iterator[shapeio.Channel]:
    """`matrices` is (times, nodes, 4, 4)."""
    for index, node in enumerate(nodes[: matrices.shape[1]]):
        if np.allclose(matrices[:, index], node.matrix, _STILL, _STILL):
            continue
        parts = shapeio.decompose(matrices[:, index]), shapeio.decompose(node.matrix)
        for path, values, rest in zip(TRANSFORM_PATHS, *parts, strict=True):
            if not np.allclose(values, rest, _STILL, _STILL):
                yield shapeio.Channel(path, index, *_thinned(times, values))


def _visibility_channels(
    node: int, curves: Any, frames: Array, times: Array
) -> Iterator[shapeio.Channel]:
    for curve in (curve for curve in curves if curve.data_path == "hide_render"):
        values = np.array([curve.evaluate(frame) < 0.5 for frame in frames.tolist()], float)
        yield shapeio.Channel("visibility", node, *_thinned(times, values), "step")


def _is_stepped(curves: actions.Curves, path: str) -> bool:
    keys = [key for curve in curves if curve.data_path == path for key in curve.keyframe_points]
    return bool(keys) and all(key.interpolation == "CONSTANT" for key in keys)


def _thinned(times: Array, values: Array) -> tuple[Array, Array]:
    """Without the keys that only repeat both of their neighbours."""
    changes = np.diff(values.reshape(len(times), -1), axis=0).any(axis=1)
    keep = np.concatenate([[True], changes]) | np.concatenate([changes, [True]])
    return times[keep].astype(np.float32), values[keep].astype(np.float32)
