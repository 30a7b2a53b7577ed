"""The hierarchy, with the skins and levels of detail that are made of its nodes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..arrays import Array, read_only
from ..text import counted
from .elements import Element, restore
from .transforms import decompose

Role = Literal["model", "ground", "water", "sky", "collision", "navigation", "marker"]
"""A marker shows the game a place, such as a gun's muzzle. Pictures leave its mesh out."""

IDENTITY = read_only(np.identity(4))


@dataclass(slots=True, eq=False, repr=False)
class Node(Element):
    """A place in the hierarchy. Parents come before their children."""

    id: str = ""
    """What clips call it."""
    parent: int | None = None
    matrix: Array = field(default_factory=lambda: IDENTITY)
    """(4, 4) float64, from this node's space to its parent's. It may have shear."""
    mesh: int | None = None
    skin: int | None = None
    materials: list[int | None] = field(default_factory=list)
    """Empty, or this instance's own material for each primitive: see `Scene.materials_of`."""
    light: int | None = None
    camera: int | None = None
    lod: int | None = None
    """The one LOD that shows its mesh, or None for all of them."""
    role: Role = "model"
    part: str | None = None
    """Nodes with the same part, such as "hair", are alternatives: a game shows one of them."""
    visible: bool = True
    """Whether its mesh is shown at rest. Children do not inherit it."""
    instances: Array | None = None
    """(n, 4, 4) floats: this node and all below it stand at each `world @ instances[k]`."""

    @property
    def translation(self) -> Array:
        return self.matrix[:3, 3]

    @property
    def rotation(self) -> Array:
        return decompose(self.matrix)[1]

    @property
    def scale(self) -> Array:
        """A mirror shows as a negative x."""
        return decompose(self.matrix)[2]

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        restore(self, state, instances=None)

    def _summary(self) -> str:
        links = ((name, getattr(self, name)) for name in ("parent", "mesh", "skin", "lod"))
        facts = [f"{name} {index}" for name, index in links if index is not None]
        if self.instances is not None:
            facts.append(counted(len(self.instances), "instance"))
        return ", ".join(facts)


@dataclass(slots=True, eq=False, repr=False)
class Skin(Element):
    """A vertex goes to world space by its joints' world matrices times their inverse binds."""

    joints: list[int] = field(default_factory=list)
    """Nodes."""
    inverse_binds: Array = field(default_factory=lambda: np.empty((0, 4, 4)))
    """(joints, 4, 4) floats."""

    def _summary(self) -> str:
        return counted(len(self.joints), "joint")


@dataclass(slots=True, eq=False, repr=False)
class Lod(Element):
    """A level of detail. Its members are the nodes whose `lod` is its index."""

    kind: Literal["visible", "empty", "collision", "imposter"] = "visible"
    size: float = 0.0
    """The smallest height on screen, in pixels, at which it is drawn."""

    def _summary(self) -> str:
        return f"{self.kind}, size {self.size:g}"
