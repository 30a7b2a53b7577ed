# SPDX-License-Identifier: GPL-3.0-or-later
"""A second, plain shader, for a material whose textures FBX export would miss.

That exporter sees a texture only if it is linked straight to the Principled BSDF: a tint or a
choice of channel hides it. But it reads the first output in the tree, whereas renderers and glTF
read the active one.
"""

from __future__ import annotations

from typing import Any

import shapeio

from ..plan.maths import numbers
from .graph import Awaited, Graph

_LABEL = "For FBX Export"


def reserve_output(graph: Graph, inputs: dict[str | int, Any], textures: dict[str, Any]) -> Any:
    """The output for the plain shader, or None if `inputs` holds each of `textures` as it is.

    Call it before the material's own shader is added.
    """
    sockets = {name: _socket_of(value) for name, value in inputs.items()}
    if all(sockets.get(name) == texture for name, texture in textures.items()):
        return None
    return graph.add("OutputMaterial", name=f"Output {_LABEL}", label=_LABEL, hide=True)


def add_shader(graph: Graph, output: Any, source: shapeio.Material, inputs: dict[Any, Any]) -> None:
    """FBX keeps a factor beside each texture, and takes it from the value behind the link."""
    color, (roughness,) = numbers(source.base_color), numbers([source.roughness])
    factors: dict[str | int, Any] = {"Base Color": color, "Roughness": roughness}
    if source.alpha_mode != "opaque":
        factors["Alpha"] = color[3]
    shader = graph.add("BsdfPrincipled", factors, name=_LABEL, label=_LABEL, hide=True)
    graph.feed(shader, {name: _socket_of(value) for name, value in inputs.items()})
    graph.feed(output, {"Surface": shader.outputs[0]})


def _socket_of(value: Any) -> Any:
    return value.socket if isinstance(value, Awaited) else value
