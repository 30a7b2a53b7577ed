# SPDX-License-Identifier: GPL-3.0-or-later
"""What feeds an input of a shader, as far as a game's material can say it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..plan.maths import Array

_DEEPEST = 32
_CHANNELS: dict[str, Literal["r", "g", "b"]] = {"Red": "r", "Green": "g", "Blue": "b"}


@dataclass(slots=True)
class Feed:
    """A texture, times a factor, times the vertex colours."""

    factor: Array = field(default_factory=lambda: np.ones(4))
    texture: Any = None
    """An Image Texture node."""
    channel: Literal["r", "g", "b", "a"] = "r"
    has_vertex_colors: bool = False
    cutoff: float | None = None
    """The value that it is compared with, if it is."""


def find_shader(material: Any) -> Any:
    """The Principled BSDF nearest to the output, or None."""
    output = material.node_tree and material.node_tree.get_output_node("ALL")
    nodes = [output] if output else []
    for node in nodes:
        if node.type == "BSDF_PRINCIPLED":
            return node
        sources = (link.from_node for each in node.inputs for link in each.links)
        nodes += [source for source in sources if source not in nodes]
    return None


def trace(socket: Any) -> Feed:
    feed = Feed()
    _follow(socket, feed, _DEEPEST)
    return feed


def _follow(socket: Any, feed: Feed, depth: int) -> None:
    """Muted links count, since an import mutes those of a texture that it did not find."""
    if not socket.is_linked:
        if socket.type in ("RGBA", "VALUE"):
            feed.factor = feed.factor * np.array(socket.default_value)
        return
    node, output = socket.links[0].from_node, socket.links[0].from_socket
    if node.type == "TEX_IMAGE":
        if node.image and feed.texture is None:
            feed.texture, feed.channel = node, "a" if output.name == "Alpha" else feed.channel
    elif node.type == "VERTEX_COLOR":
        feed.has_vertex_colors = True
    elif node.type in ("RGB", "VALUE"):
        feed.factor = feed.factor * np.array(output.default_value)
    elif depth:
        if node.type == "SEPARATE_COLOR" and feed.texture is None:
            feed.channel = _CHANNELS[output.name]
        elif node.type == "MATH" and node.operation in ("LESS_THAN", "GREATER_THAN"):
            feed.cutoff = node.inputs[1].default_value
        elif node.type == "MATH" and node.operation == "ROUND":
            feed.cutoff = 0.5
        for each in _operands(node):
            _follow(each, feed, depth - 1)


def _operands(node: Any) -> list[Any]:
    """Both sides of a product; of any other node, the first input that something feeds."""
    inputs = [each for each in node.inputs if each.enabled]
    if node.type in ("MIX", "MIX_RGB"):
        return inputs[1:3] if node.blend_type == "MULTIPLY" else inputs[1:2]
    if node.type == "MATH" and node.operation == "MULTIPLY":
        return inputs[:2]
    return [each for each in inputs if each.is_linked][:1]
