"""Clips and their channels."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from ..arrays import Array
from ..text import counted
from .elements import Element
from .extras import Extras
from .keys import Interpolation, sample

ChannelPath = Literal["translation", "rotation", "scale", "visibility", "weight", "uv_transform"]


@dataclass(slots=True, eq=False, repr=False)
class Channel:
    """Keys that replace one property. The first and last hold outside their range.

    | path                   | target   | values                 |
    |------------------------|----------|------------------------|
    | translation, scale     | node     | (k, 3)                 |
    | rotation               | node     | (k, 4)                 |
    | visibility             | node     | (k,), 0 to 1           |
    | weight                 | mesh     | (k,), for its `morph`  |
    | uv_transform           | material | (k, 6)                 |
    """

    path: ChannelPath
    target: int | None
    """None if it is in another file: see `Scene.attach`."""
    times: Array
    """(k,) floats that never fall; k is at least 1."""
    values: Array
    interpolation: Interpolation = "linear"
    """Rotations take the shorter arc. Hermite keys have flat tangents."""
    target_id: str = ""
    morph: int = 0
    extras: Extras = field(default_factory=dict)

    def sample(self, times: float | Array) -> Array:
        """The value at a time, or a row for each of several."""
        return sample(self.times, self.values, times, self.interpolation, self.path == "rotation")

    def __repr__(self) -> str:
        keys = counted(len(self.times), f"{self.interpolation} key")
        return f"<Channel {self.path} of {self.target_id!r}: {keys}>"


@dataclass(slots=True, eq=False, repr=False)
class Animation(Element):
    """A clip, which starts at time 0."""

    duration: float = 0.0
    cyclic: bool = False
    channels: list[Channel] = field(default_factory=list)

    def _summary(self) -> str:
        return f"{self.duration:.3g} s, {counted(len(self.channels), 'channel')}"
