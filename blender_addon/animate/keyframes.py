# SPDX-License-Identifier: GPL-3.0-or-later
"""Keyframes that make Blender's curves take a channel's values at every moment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np

import shapeio

from ..plan import maths
from ..plan.maths import Array
from ..plan.transforms import Property

FIRST_FRAME = 1
# Blender blends quaternions by component. Over this angle, that is 0.00006 radians from the arc.
_WIDEST_TURN = 0.25
# Straight pieces for each square root of a radian, which follow an eased turn to 0.0001 radians.
_EASING_PIECES = 85
# In frames. Blender takes keys that are closer for one.
_SMALLEST_GAP = 0.011
_INVISIBLE = 1e-3

_KEYFRAME = bpy.types.Keyframe.bl_rna.properties
_INTERPOLATIONS = {
    ours: _KEYFRAME["interpolation"].enum_items[theirs].value
    for ours, theirs in (("step", "CONSTANT"), ("linear", "LINEAR"), ("hermite", "BEZIER"))
}
_FREE_HANDLE = _KEYFRAME["handle_left_type"].enum_items["FREE"].value


@dataclass(slots=True)
class Keys:
    """The keys of one property."""

    points: Array
    """(components, 2 * keys) float32: each key's frame and value."""
    interpolation: str = "linear"


def held(target: Property) -> Keys:
    return Keys(_points(np.array([[FIRST_FRAME]]), target.rest[None, None])[0])


def keys_for(channels: Mapping[Property, shapeio.Channel], rate: float) -> dict[Property, Keys]:
    """`rate` is in frames per second. A channel without one usable key is left out.

    Channels of one size are converted together, since numpy's cost for each call would dominate.
    """
    alike: dict[tuple[Any, ...], list[Property]] = defaultdict(list)
    for target, channel in channels.items():
        kind = (channel.path, channel.interpolation, target.is_hiding)
        alike[*kind, len(channel.times), len(target.rest)].append(target)

    result = {}
    for targets in alike.values():
        keys, is_faithful = _converted(targets, [channels[target] for target in targets], rate)
        for target, plain, is_done in zip(targets, keys, is_faithful.tolist(), strict=True):
            if is_done:
                result[target] = plain
            elif refined := _refined(channels[target], target, rate):
                result[target] = _converted([target], [refined], rate)[0][0]
    return result


def _converted(
    targets: list[Property], channels: list[shapeio.Channel], rate: float
) -> tuple[list[Keys], Array]:
    """A key for each key, and which channels that is enough for."""
    path, interpolation = channels[0].path, channels[0].interpolation
    frames = FIRST_FRAME + np.array([channel.times for channel in channels], float) * rate
    values = np.array([channel.values for channel in channels], float).reshape(*frames.shape, -1)
    is_faithful = maths.is_usable(frames) & maths.is_usable(values)
    if path == "rotation":
        values, angles = _continuous(values)
        widest = {"step": np.inf, "linear": _WIDEST_TURN, "hermite": 0}[interpolation]
        is_faithful &= (angles <= widest).all(axis=1)

    if targets[0].is_hiding:
        values = values <= _INVISIBLE
        is_faithful &= interpolation == "step"
    else:
        values = values @ np.array([target.matrix.T for target in targets])
        values += np.array([target.offset for target in targets]).reshape(len(targets), 1, -1)
    if path == "rotation":
        rests = np.array([target.rest for target in targets])
        values[np.einsum("ij,ij->i", values[:, 0], rests) < 0] *= -1
    return [Keys(each, interpolation) for each in _points(_spaced(frames), values)], is_faithful


def _points(frames: Array, values: Array) -> Array:
    """From (n, keys) and (n, keys, components) to n times `Keys.points`."""
    count, keys, components = values.shape
    points = np.empty((count, components, keys, 2), np.float32)
    points[..., 0], points[..., 1] = frames[:, None], values.swapaxes(1, 2)
    return points.reshape(count, components, -1)


def _continuous(quaternions: Array) -> tuple[Array, Array]:
    """(n, keys, 4), of unit length and without flips; and the angles from key to key."""
    lengths = np.sqrt(np.einsum("...i,...i", quaternions, quaternions))[..., None]
    units = np.where(lengths > 0, quaternions / lengths, (0, 0, 0, 1))
    cosines = np.einsum("...i,...i", units[:, :-1], units[:, 1:])
    units[:, 1:] *= np.copysign(1, cosines).cumprod(axis=1)[..., None]
    return units, 2 * np.arccos(np.abs(cosines).clip(max=1))


def _spaced(frames: Array) -> Array:
    """Of two keys at one time, which make a jump, the first moves a little earlier."""
    room = np.arange(frames.shape[1]) * _SMALLEST_GAP
    result: Array = np.minimum.accumulate((frames - room)[:, ::-1], axis=1)[:, ::-1] + room
    return result


def _refined(channel: shapeio.Channel, target: Property, rate: float) -> shapeio.Channel | None:
    """The same motion, in keys that Blender can take one for one."""
    keep = maths.is_usable(channel.values) & maths.is_usable(channel.times * rate)
    if not keep.any():
        return None
    channel = replace(channel, times=channel.times[keep].astype(float), values=channel.values[keep])
    if channel.interpolation == "step":
        return channel
    if target.is_hiding:
        return _shown_or_not(channel)
    return _in_small_turns(channel, rate) if channel.path == "rotation" else channel


def _shown_or_not(channel: shapeio.Channel) -> shapeio.Channel:
    """A fade shows its object from just after it leaves zero until it is back there."""
    times, is_shown = channel.times, channel.values > _INVISIBLE
    rises = np.flatnonzero(~is_shown[:-1] & is_shown[1:]) + 1
    moments = times[rises - 1] + (times[rises] - times[rises - 1]) * _INVISIBLE
    times, values = np.insert(times, rises, moments), np.insert(is_shown, rises, True)
    return replace(channel, times=times, values=values, interpolation="step")


def _in_small_turns(channel: shapeio.Channel, rate: float) -> shapeio.Channel:
    times, spans = channel.times, np.diff(channel.times)
    angles = _continuous(channel.values[None].astype(float))[1][0]
    is_eased = channel.interpolation == "hermite"
    wanted = np.sqrt(angles) * _EASING_PIECES if is_eased else angles / _WIDEST_TURN
    pieces = np.minimum(np.ceil(wanted), spans * rate // _SMALLEST_GAP).clip(min=1).astype(int)
    spanned = np.repeat(np.arange(len(spans)), pieces - 1)
    steps = np.arange(1, len(spanned) + 1) - np.searchsorted(spanned, spanned)
    moments = times[spanned] + spans[spanned] * steps / pieces[spanned]
    values = np.insert(channel.values, spanned + 1, channel.sample(moments), axis=0)
    times = np.insert(times, spanned + 1, moments)
    return replace(channel, times=times, values=values, interpolation="linear")


def fill_curves(curves: list[Any], keys: Keys) -> None:
    """Give each new curve one component of `keys`.

    They are in order and only Bezier keys use handles, so Blender's costly `update` is not needed.
    """
    count = keys.points.shape[1] // 2
    modes = [_INTERPOLATIONS[keys.interpolation]] * count
    for curve, points in zip(curves, keys.points, strict=True):
        keyframes = curve.keyframe_points
        keyframes.add(count)
        keyframes.foreach_set("co", points)
        keyframes.foreach_set("interpolation", modes)
        if keys.interpolation == "hermite":
            _flatten_handles(keyframes, points.reshape(-1, 2))


def _flatten_handles(keyframes: Any, points: Array) -> None:
    """Level handles, a third of the way to the next key, make a Bezier curve a Hermite one."""
    thirds = np.diff(points[:, 0], prepend=points[0, 0] - 1, append=points[-1, 0] + 1) / 3
    for side, reach in (("left", -thirds[:-1]), ("right", thirds[1:])):
        handles = points.copy()
        handles[:, 0] += reach
        keyframes.foreach_set(f"handle_{side}_type", [_FREE_HANDLE] * len(points))
        keyframes.foreach_set(f"handle_{side}", handles.ravel())
