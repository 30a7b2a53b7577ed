"""What an output could not hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..model import Image
    from ..scene import Scene

_LISTED_NAMES = 5


class Losses:
    """Gathers one warning for each kind of loss, however many elements it befalls."""

    def __init__(self) -> None:
        self._names: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def add(self, loss: str, name: str) -> None:
        self._names[loss][name] = None

    def add_each(self, loss: str, names: Iterable[str]) -> None:
        for name in names:
            self.add(loss, name)

    def add_texture(self, image: Image, reason: str) -> None:
        self.add(f"textures are left out ({reason})", image.path or image.name)

    def add_undrawn(self, scene: Scene, drawn: Collection[int]) -> None:
        """What is lost by writing the meshes of the `drawn` nodes, and all of them alike."""
        for index, node in enumerate(scene.nodes):
            if index in drawn:
                if not node.visible:
                    self.add("hidden meshes are shown", node.name)
            elif node.mesh is not None and node.lod is not None and node.visible:
                self.add("only one LOD is written, without", scene.lods[node.lod].name)
            elif node.mesh is not None:
                kind = node.role if node.visible else "hidden"
                self.add(f"{kind} meshes are left out", node.name)
        self.add_each("sky boxes are left out", (sky.name for sky in scene.skyboxes))

    def messages(self) -> list[str]:
        messages = []
        for loss, names in self._names.items():
            listed = ", ".join(map(repr, list(names)[:_LISTED_NAMES]))
            rest = len(names) - _LISTED_NAMES
            messages.append(f"{loss}: {listed}" + (f" and {rest:,} more" if rest > 0 else ""))
        return messages
