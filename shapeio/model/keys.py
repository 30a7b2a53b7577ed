"""The value of a channel between its keys."""

import numpy as np

from .arrays import Array
from .model import Channel
from .transforms import slerp

# Key times are single precision, so a caller's 0.1 can fall just short of the key at 0.1.
_KEY_TIME_TOLERANCE = 2e-7


def sample(channel: Channel, times: float | Array) -> Array:
    """The float64 value at each of `times`, which may be a single number."""
    wanted = np.asarray(times, np.float64)
    moments = wanted.reshape(-1)
    key_times = channel.times.astype(np.float64)
    nudged = moments * (1 + np.copysign(_KEY_TIME_TOLERANCE, moments))
    following = np.searchsorted(key_times, nudged, "right")
    before, after = np.maximum(following - 1, 0), np.minimum(following, len(key_times) - 1)
    values: Array = channel.values[before].astype(np.float64)

    if channel.interpolation != "step":
        spans = key_times[after] - key_times[before]
        fractions = np.clip((moments - key_times[before]) / np.where(spans > 0, spans, 1), 0, 1)
        if channel.interpolation == "hermite":
            fractions = fractions * fractions * (3 - 2 * fractions)
        ends = channel.values[after].astype(np.float64)
        if channel.path == "rotation":
            values = slerp(values, ends, fractions)
        else:
            values += ((ends - values).T * fractions).T
    return values.reshape(wanted.shape + channel.values.shape[1:])
