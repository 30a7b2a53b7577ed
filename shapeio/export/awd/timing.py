"""When a clip needs frames. AWD blends linearly between frames that last whole milliseconds."""

from collections.abc import Iterable

import numpy as np

from ...arrays import Array
from ...model import Channel

_MOST = 0xFFFF
"""Frames in a clip, and milliseconds in a frame."""

_EASED_STEPS = 4


def frame_times(channels: Iterable[Channel], duration: float) -> Array:
    """Seconds from 0 to `duration`, with every key of `channels`."""
    end = max(round(duration * 1000), 0)
    wanted = [np.array([0, end]), np.linspace(0, end, min(end // (_MOST - 1) + 2, _MOST))]
    for channel in channels:
        keys = channel.times.astype(np.float64) * 1000
        if channel.interpolation == "hermite":
            wanted.append(np.linspace(keys[:-1], keys[1:], _EASED_STEPS, endpoint=False).ravel())
        # A jump takes the millisecond before the first one that shows the new value.
        jumps = keys[1:] if channel.interpolation == "step" else keys[1:][np.diff(keys) == 0]
        after = np.ceil(jumps - 1e-3)
        wanted += [keys, after, after - 1]
    milliseconds = np.unique(np.clip(np.concatenate(wanted), 0, end).round())
    if len(milliseconds) > _MOST:
        milliseconds = np.linspace(0, end, _MOST).round()
    seconds: Array = milliseconds / 1000
    return seconds
