# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes, written as expressions."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

import bpy

WHITE = (1.0, 1.0, 1.0, 1.0)
BLACK = (0.0, 0.0, 0.0, 1.0)

AWAITED = "shapeio_awaited"
"""On a texture node whose links are muted only because its image is missing."""

_COLUMN_WIDTH, _ROW_HEIGHT = 300, 310


@dataclass(frozen=True, slots=True)
class Awaited:
    """The output of an image that is missing, which Blender would show as magenta.

    Its links are muted, so that `fallback` shows. They are otherwise ordinary, because exporters
    find a texture only if nothing stands between it and the shader.
    """

    socket: Any
    fallback: Any
    """A number or a colour."""

    def set_fallback(self, socket: Any) -> None:
        is_grey = socket.type == "RGBA" and isinstance(self.fallback, float)
        socket.default_value = (*[self.fallback] * 3, 1.0) if is_grey else self.fallback


def is_link(value: Any) -> bool:
    """As opposed to a number or a colour."""
    return isinstance(value, Awaited | bpy.types.NodeSocket)


class Graph:
    """A node tree under construction. Wherever a value is taken, so is a socket."""

    def __init__(self, tree: Any) -> None:
        self.tree = tree
        self._sources: dict[Any, list[Any]] = {}

    @staticmethod
    def of(owner: Any) -> Graph:
        """The emptied tree of a material or a world."""
        if bpy.app.version < (5, 0):
            owner.use_nodes = True
        owner.node_tree.nodes.clear()
        return Graph(owner.node_tree)

    def add(self, kind: str, inputs: dict[str | int, Any] | None = None, **settings: Any) -> Any:
        node = self.tree.nodes.new(kind if "Node" in kind else f"ShaderNode{kind}")
        node.select = False
        self._sources[node] = []
        for name, value in settings.items():
            setattr(node, name, value)
        self.feed(node, inputs or {})
        return node

    def feed(self, node: Any, inputs: dict[str | int, Any]) -> None:
        self._sources[node] = self._sources.pop(node)  # `arrange` needs it after what it reads
        for key, value in inputs.items():
            if isinstance(value, Awaited):
                value.set_fallback(node.inputs[key])
                self._link(value.socket, node.inputs[key]).is_muted = True
                value.socket.node[AWAITED] = True
            elif isinstance(value, bpy.types.NodeSocket):
                self._link(value, node.inputs[key])
            elif value is not None:
                node.inputs[key].default_value = value

    def _link(self, output: Any, socket: Any) -> Any:
        self._sources[socket.node].append(output.node)
        return self.tree.links.new(output, socket)

    def math(self, operation: str, *operands: Any) -> Any:
        return self.add("Math", dict(enumerate(operands)), operation=operation).outputs[0]

    def vector_math(self, operation: str, *operands: Any) -> Any:
        node = self.add("VectorMath", dict(enumerate(operands)), operation=operation)
        return node.outputs[1 if operation in ("DOT_PRODUCT", "DISTANCE") else 0]

    def mix(self, factor: Any, under: Any, over: Any, blend: str = "MIX") -> Any:
        node = self.add(
            "Mix", {0: factor, "A": under, "B": over}, data_type="RGBA", blend_type=blend
        )
        return node.outputs["Result"]

    def product(self, *factors: Any) -> Any:
        """Of numbers. A factor of None or 1 needs no node."""
        result, *others = [each for each in factors if each not in (None, 1)] or [1.0]
        for factor in others:
            result = self.math("MULTIPLY", result, factor)
        return result

    def tinted(self, *colors: Any) -> Any:
        """The product of colours. One that is None or white needs no node."""
        result, *others = [each for each in colors if each not in (None, WHITE)] or [WHITE]
        for color in others:
            result = self.mix(1.0, result, color, "MULTIPLY")
        return result

    def arrange(self) -> None:
        """Put each node one column to the left of all that read it."""
        columns = dict.fromkeys(self._sources, 0)
        for node, sources in reversed(self._sources.items()):
            for source in sources:
                columns[source] = max(columns[source], columns[node] + 1)
        rows: Counter[int] = Counter()
        for node, column in columns.items():
            node.location = (-column * _COLUMN_WIDTH, -rows[column] * _ROW_HEIGHT)
            rows[column] += 1
