"""Clips as a .dae holds them: for each node, whole matrices that are blended linearly."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...arrays import Array, unit_rows
from ...model import Animation, Channel
from ...scene import Scene
from ..losses import Losses

_PATHS = ("translation", "rotation", "scale")
_LARGEST_TURN = np.radians(10)  # blending matrices that far apart shrinks a mesh by 0.4%
_CURVE_STEPS = 8
_JUMP_SECONDS = 1e-3
_SAME_MOMENT = 2e-5


def with_sampled_clips(scene: Scene, losses: Losses) -> Scene:
    """In each clip, the channels of one node are linear and have the same times."""
    clips = []
    for clip in scene.animations:
        if (sampled := _sampled(clip, losses)).channels:
            clips.append(sampled)
        else:
            losses.add("clips that move no node are left out", clip.name)
    return replace(scene, animations=clips)


def _sampled(clip: Animation, losses: Losses) -> Animation:
    by_node: defaultdict[int, list[Channel]] = defaultdict(list)
    for channel in clip.channels:
        if channel.target is None:
            losses.add("channels for another file are left out of", clip.name)
        elif channel.path in _PATHS:
            by_node[channel.target].append(channel)
        else:
            losses.add(f"{channel.path.replace('_', ' ')} channels are left out of", clip.name)

    last_key = max((float(each.times[-1]) for each in clip.channels), default=0.0)
    duration = float(clip.duration) if clip.duration > 0 else max(last_key, 0)
    channels = []
    for own in by_node.values():
        times = np.unique(np.concatenate([[0, duration], *map(_moments, own)]).clip(0, duration))
        times = times[np.diff(times, append=np.inf) > _SAME_MOMENT]
        channels += [
            replace(each, times=times, values=each.sample(times), interpolation="linear")
            for each in own
        ]
    return replace(clip, duration=duration, channels=channels)


def _moments(channel: Channel) -> Array:
    """Its keys' times, and enough others for straight lines between them to follow it."""
    times = channel.times.astype(np.float64)
    changes = (channel.values[1:] != channel.values[:-1]).any(axis=1)
    is_jump = changes & ((channel.interpolation == "step") | (np.diff(times) == 0))
    steps = np.where(changes & (channel.interpolation == "hermite"), _CURVE_STEPS, 1)
    if channel.path == "rotation":
        turns = unit_rows(channel.values.astype(np.float64))
        cosines = np.abs(np.einsum("ij,ij->i", turns[1:], turns[:-1])).clip(0, 1)
        steps = np.maximum(steps, np.ceil(2 * np.arccos(cosines) / _LARGEST_TURN).astype(int))
    steps[is_jump] = 1
    keys = np.repeat(np.arange(len(steps)), steps)
    fractions = (np.arange(len(keys)) - (np.cumsum(steps) - steps)[keys]) / steps[keys]
    between = times[keys] + fractions * np.diff(times)[keys]
    return np.concatenate([between, times[-1:], times[1:][is_jump] - _JUMP_SECONDS])
