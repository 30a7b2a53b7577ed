"""What the elements of a scene have in common."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from .extras import Extras, defer_extras

Vector = tuple[float, float, float]


@dataclass(frozen=True, slots=True)
class Axes:
    """The conventions of a scene's arrays."""

    up: Literal["Y", "Z"] = "Y"
    handedness: Literal["right", "left"] = "right"
    front_face: Literal["ccw", "cw"] = "ccw"
    uv_origin: Literal["top-left", "bottom-left"] = "top-left"


@dataclass(slots=True, eq=False, repr=False)
class Element:
    """What everything that a scene lists has."""

    name: str = ""
    extras: Extras = field(default_factory=dict, kw_only=True)
    """What the format holds beyond the model."""

    def __repr__(self) -> str:
        summary = self._summary()
        return f"<{type(self).__name__} {self.name!r}{': ' if summary else ''}{summary}>"

    def _summary(self) -> str:
        return getattr(self, "kind", "")


defer_extras(Element)


def restore(element: Element, state: tuple[None, dict[str, Any]], **defaults: Any) -> None:
    """Unpickle `element`. `defaults` are for the fields that pickles of release 0.1.0 lack."""
    for name, value in (defaults | state[1]).items():
        setattr(element, name, value)
