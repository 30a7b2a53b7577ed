"""Lights, cameras and skies."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..arrays import Array
from .elements import Element, Vector, restore

_DEFAULT_CONE = (0.0, np.pi / 2)


@dataclass(slots=True, eq=False, repr=False)
class Light(Element):
    """A light. At intensity 1, a white surface that faces it shows white."""

    kind: Literal["point", "spot", "directional", "ambient"] = "point"
    color: Vector = (1.0, 1.0, 1.0)
    intensity: float = 1.0
    range: float = 0.0
    """Where a point or spot light has faded out; 0 if it never does."""
    direction: Vector = (0.0, 0.0, -1.0)
    """The way that directional or spot light travels, in its node's space."""
    cone: tuple[float, float] = _DEFAULT_CONE
    """The full angles between which a spot light fades out."""

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        restore(self, state, cone=_DEFAULT_CONE)


@dataclass(slots=True, eq=False, repr=False)
class Camera(Element):
    """A camera. Its `direction` and `up` are in its node's space."""

    kind: Literal["perspective", "orthographic"] = "perspective"
    fov: float = np.pi / 3
    """The full vertical angle of a perspective camera."""
    height: float = 1.0
    """The full height that an orthographic camera sees."""
    aspect: float = 0.0
    """Width over height; 0 if the file leaves it to the screen."""
    shift: tuple[float, float] = (0.0, 0.0)
    """How far right and up the view's centre lies, in heights."""
    near: float = 0.1
    far: float = 1000.0
    direction: Vector = (0.0, 0.0, -1.0)
    up: Vector = (0.0, 1.0, 0.0)


@dataclass(slots=True, eq=False, repr=False)
class Skybox(Element):
    """A cube map around the viewer, laid out as Direct3D and OpenGL do."""

    faces: list[int | None] = field(default_factory=list)
    """The images for +X, -X, +Y, -Y, +Z and -Z."""
    basis: Array | None = None
    """(3, 3), from the cube map's directions to the scene's; None if they are the same."""
