"""The value of a channel between its keys."""

from typing import Literal

import numpy as np

from ..arrays import Array
from .transforms import slerp

Interpolation = Literal["linear", "step", "hermite"]

# Key times are single precision, so a caller's 0.1 can fall just short of the key at 0.1.
_KEY_TIME_TOLERANCE = 2e-7


def sample(
    key_times: Array,
    keys: Array,
    times: float | Array,
    interpolation: Interpolation,
    are_rotations: bool,
) -> Array:
    """The float64 value at each of `times`, which may be a single number."""
    wanted = np.asarray(times, np.float64)
    moments = wanted.reshape(-1)
    key_times = key_times.astype(np.float64)
    nudged = moments * (1 + np.copysign(_KEY_TIME_TOLERANCE, moments))
    following = np.searchsorted(key_times, nudged, "right")
    before, after = np.maximum(following - 1, 0), np.minimum(following, len(key_times) - 1)
    values: Array = keys[before].astype(np.float64)

    if interpolation != "step":
        spans = key_times[after] - key_times[before]
        fractions = np.clip((moments - key_times[before]) / np.where(spans > 0, spans, 1), 0, 1)
        if interpolation == "hermite":
            fractions = fractions * fractions * (3 - 2 * fractions)
        ends = keys[after].astype(np.float64)
        if are_rotations:
            values = slerp(values, ends, fractions)
        else:
            values += ((ends - values).T * fractions).T
    return values.reshape(wanted.shape + keys.shape[1:])
