# SPDX-License-Identifier: GPL-3.0-or-later
"""The objects and bones to make, as a tree that asks nothing of Blender that it cannot do.

Blender has no shear in a transform, and an object holds only one thing. So a node of the scene
can become several items.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

import shapeio

from .maths import IDENTITY, Array, is_sheared, split_shear, usable

Kind = Literal["empty", "mesh", "light", "camera", "armature", "bone", "instancer"]
Track = tuple[int, shapeio.Channel]
"""A channel, and the index of its clip."""

TRANSFORM_PATHS: tuple[Literal["translation", "rotation", "scale"], ...] = (
    "translation",
    "rotation",
    "scale",
)


@dataclass(slots=True, eq=False)
class Item:
    """One object or bone.

    Bones point along +Y and cameras along -Z, whatever the file's nodes do. So Blender's frame for
    an item is the file's frame, turned by `turn` and scaled by `size`.
    """

    name: str
    node: shapeio.Node
    """The node that it stands for or helps."""
    parent: Item | None
    matrix: Array
    """From the file's frame for it to that for its parent, without shear."""
    kind: Kind = "empty"
    is_helper: bool = False
    tracks: list[Track] = field(default_factory=list)
    turn: Array | None = None
    size: float = 1.0
    armature: Item | None = None
    """That a bone is part of, or that deforms a mesh."""
    rest: Array | None = None
    """A bone's rigid matrix in its armature."""
    length: float = 0.0
    deformers: list[Item] = field(default_factory=list)
    """For a skinned mesh, the bone of each joint."""
    instancer: Item | None = None
    """The nearest above it. It is then a prototype, and shows only through that."""
    group: str = ""
    """The collection, within that of the file."""
    built: Any = None
    """The object or pose bone, once it exists."""

    def child(self, name: str, kind: Kind, matrix: Array = IDENTITY) -> Item:
        return Item(name, self.node, self, matrix, kind, is_helper=True)

    @property
    def starts_hidden(self) -> bool:
        """Such as a character's other hair styles. What clips show and hide is left to them."""
        if self.kind != "mesh" or self.node.visible:
            return False
        return not any(channel.path == "visibility" for _, channel in self.tracks)

    @property
    def flip(self) -> Array:
        """Signs that make a mirror in x a uniform scale by -1, at the price of a half turn."""
        is_mirrored = np.linalg.det(self.matrix[:3, :3]) < 0
        return np.array([1.0, -1.0, -1.0] if is_mirrored else [1.0, 1.0, 1.0])

    @property
    def scales_evenly(self) -> bool:
        """If not, only quarter turns of its frame keep it free of shear."""
        keys = [channel.values for _, channel in self.tracks if channel.path == "scale"]
        scales = np.vstack([shapeio.decompose(self.matrix)[2], *keys]) * self.flip
        return bool((np.ptp(scales, axis=1) <= 1e-4 * np.abs(scales[:, 0])).all())


def node_items(scene: shapeio.Scene) -> tuple[list[Item], list[Item]]:
    """The whole tree of empties, parents first, and the item of each node."""
    matrices = usable(np.array([node.matrix for node in scene.nodes]).reshape(-1, 4, 4))
    by_node: list[Item] = []
    for node, matrix in zip(scene.nodes, matrices, strict=True):
        parent = None if node.parent is None else by_node[node.parent]
        by_node.append(Item(_name(scene, node), node, parent, matrix))
    for index, clip in enumerate(scene.animations):
        for channel in clip.channels:
            if channel.target is not None and channel.path in (*TRANSFORM_PATHS, "visibility"):
                by_node[channel.target].tracks.append((index, channel))

    items = []
    for item, sheared in zip(by_node, is_sheared(matrices).tolist(), strict=True):
        if sheared:
            items.append(_insert_stretch(item))
        if item.node.instances is not None:
            items.append(_insert_instancer(item))
        items.append(item)
    return items, by_node


def is_named(element: shapeio.Node | shapeio.Mesh) -> bool:
    """ActionScript's exporters write "null" for what has no name."""
    return element.name not in ("", "null")


def _name(scene: shapeio.Scene, node: shapeio.Node) -> str:
    if is_named(node):
        return node.name
    if node.mesh is None:
        return scene.name if node.name and node.parent is None else "Node"
    mesh = scene.meshes[node.mesh]
    return mesh.name if is_named(mesh) else scene.name


def _insert_instancer(item: Item) -> Item:
    """A new parent takes the node's name and place. `item` is then what each instance shows."""
    instancer = replace(item, kind="instancer")
    instancer.tracks = [track for track in item.tracks if track[1].path in TRANSFORM_PATHS]
    item.tracks = [track for track in item.tracks if track[1].path not in TRANSFORM_PATHS]
    item.parent, item.matrix, item.is_helper = instancer, IDENTITY, True
    item.name += " prototype"
    return instancer


def _insert_stretch(item: Item) -> Item:
    """Shear is a rotation inside a stretch, so a new parent does the stretching."""
    parts = shapeio.decompose(item.matrix)
    outer, item.matrix = split_shear(item.matrix)
    stretch = Item(f"{item.name} shear", item.node, item.parent, outer, is_helper=True)
    item.parent = stretch

    # A clip that moves a node drops its shear.
    keyed = {(clip, channel.path) for clip, channel in item.tracks}
    for clip in sorted({clip for clip, path in keyed if path in TRANSFORM_PATHS}):
        stretch.tracks += _held(clip, shapeio.decompose(IDENTITY))
        item.tracks += [track for track in _held(clip, parts) if (clip, track[1].path) not in keyed]
    return stretch


def _held(clip: int, parts: tuple[Array, Array, Array]) -> Iterator[Track]:
    for path, value in zip(TRANSFORM_PATHS, parts, strict=True):
        yield clip, shapeio.Channel(path, None, np.zeros(1), value[None])


def parents_first(items: list[Item]) -> list[Item]:
    """`items` with all their ancestors, each after its parent."""
    ordered: dict[Item, None] = {}
    for item in items:
        chain = []
        link: Item | None = item
        while link is not None and link not in ordered:
            chain.append(link)
            link = link.parent
        ordered.update(dict.fromkeys(reversed(chain)))
    return list(ordered)
