# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes of a material, around one Principled BSDF."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import shapeio

from ..names import COLOR_ATTRIBUTE, uv_name
from ..plan.maths import Array, numbers
from ..plan.transforms import Property
from . import fbx
from .graph import BLACK, WHITE, Awaited, Graph, is_link
from .images import MISSING, Images, Use

STAND_IN = "Until Found"
"""The label of nodes that serve only while the active texture is missing."""

_USES: dict[str, Use] = {
    "base_color": "color",
    "emissive": "color",
    "light_map": "color",
    "normal": "normal",
}
_INPUTS: dict[Any, str] = {
    "opacity": "Alpha",
    "metallic": "Metallic",
    "roughness": "Roughness",
    "specular": "Specular IOR Level",
    "emissive": "Emission Color",
}
_FLAT_NORMAL = (0.5, 0.5, 1.0, 1.0)
_GREY = (0.6, 0.6, 0.6, 1.0)
_NEUTRAL = (0.5, 0.5, 0.5, 1.0)
_UV_IDENTITY = (1, 0, 0, 1, 0, 0)


@dataclass(slots=True)
class Usage:
    """What clips ask of a material."""

    uv_keys: Array = field(default_factory=lambda: np.empty((0, 6)))
    """(k, 6): the keys of all its UV channels."""
    fades: bool = False
    """Whether an object that shows it is partly visible at times."""


def textures_of(source: shapeio.Material) -> Iterator[tuple[shapeio.Texture, Use]]:
    for slot, texture in source.textures.items():
        yield texture, _USES.get(slot, "data")
    for layer in source.layers:
        yield from ((layer.texture, "color"), (layer.mask, "data"))
    for image in source.variants:
        yield shapeio.Texture(image), "color"


def _is_self_lit(source: shapeio.Material) -> bool:
    return source.unlit or source.alpha_mode == "add"


class Surface:
    """Fills the node tree of one material."""

    def __init__(
        self, graph: Graph, source: shapeio.Material, usage: Usage, images: Images
    ) -> None:
        self._graph, self._source, self._usage, self._images = graph, source, usage, images
        self._uvs: dict[int, Any] = {}
        self._texture_nodes: dict[tuple[Any, int, bool, float], Any] = {}
        self.uv_properties: list[Property] = []

    def build(self) -> None:
        graph, source = self._graph, self._source
        if len(self._usage.uv_keys) or source.uv_transform != _UV_IDENTITY:
            self._uvs[0] = self._transformed_uvs()
        vertex_colors = None
        if source.vertex_colors:
            vertex_colors = graph.add("VertexColor", layer_name=COLOR_ATTRIBUTE)
        color, alpha = self._color(vertex_colors), self._alpha(vertex_colors)

        inputs: dict[str | int, Any]
        if _is_self_lit(source):
            inputs = {"Base Color": BLACK, "Specular IOR Level": 0.0, "Roughness": 1.0}
            inputs |= {"Emission Color": color, "Emission Strength": self._unlit_strength()}
        else:
            inputs = {"Base Color": color, **self._lit_inputs()}
        inputs["Alpha"] = alpha
        bare = self._bare_textures(inputs)
        # The Add Shader below hides even the textures that are linked straight.
        fbx_output = fbx.reserve_output(graph, {} if source.alpha_mode == "add" else inputs, bare)
        shader = graph.add("BsdfPrincipled", inputs).outputs[0]
        if "Emission Strength" in inputs:
            shader.node.inputs["Emission Strength"].default_value = 1.0  # for when STAND_IN goes
        if source.alpha_mode == "add":
            # Where alpha is below 1, the first shader already lets that share through.
            share = (alpha, alpha, alpha, 1.0) if isinstance(alpha, float) else alpha
            behind = graph.add("BsdfTransparent", {0: share})
            shader = graph.add("AddShader", {0: shader, 1: behind.outputs[0]}).outputs[0]
        graph.add("OutputMaterial", {"Surface": shader}).is_active_output = True
        if fbx_output:
            fbx.add_shader(graph, fbx_output, source, inputs | bare)
        self._add_spare_textures()
        graph.arrange()

    def _color(self, vertex_colors: Any) -> Any:
        graph, source = self._graph, self._source
        base = source.textures.get("base_color")
        fallback = WHITE if source.vertex_colors else _GREY
        color = self._rgb(base, "color", fallback) if base else WHITE
        for layer in source.layers:
            cover = self._rgb(layer.texture, "color", fallback)
            color = graph.mix(self._number(layer.mask, BLACK), color, cover)
        if isinstance(detail := source.textures.get("detail"), shapeio.DetailTexture):
            pattern = self._rgb(detail, "data", _NEUTRAL)
            color = graph.mix(numbers([detail.strength])[0], color, pattern, "OVERLAY")
        light_map, shadow = source.textures.get("light_map"), source.textures.get("shadow")
        color = graph.tinted(
            color,
            (*numbers(source.base_color[:3]), 1.0),
            vertex_colors and vertex_colors.outputs["Color"],
            light_map and self._rgb(light_map, "color", WHITE),
        )
        return graph.mix(self._number(shadow, BLACK), color, BLACK) if shadow else color

    def _unlit_strength(self) -> Any:
        """Without its texture, in one flat colour, it would be a mere silhouette."""
        base = self._source.textures.get("base_color")
        if not (self._source.unlit and base and MISSING in self._images.get(base.image, "color")):
            return 1.0
        facing = self._graph.add("LayerWeight", label=STAND_IN).outputs["Facing"]
        strength = self._graph.math("SUBTRACT", 1.0, facing)
        strength.node.label = STAND_IN
        return strength

    def _alpha(self, vertex_colors: Any) -> Any:
        graph, source = self._graph, self._source
        alpha = 1.0
        if source.alpha_mode != "opaque":
            base, opacity = source.textures.get("base_color"), source.textures.get("opacity")
            alpha = graph.product(
                base and self._output(base, "color", "Alpha", 1.0),
                numbers(source.base_color)[3],
                vertex_colors and vertex_colors.outputs["Alpha"],
                opacity and self._number(opacity, WHITE),
            )
        if source.alpha_mode == "clip":
            alpha = graph.math("SUBTRACT", 1.0, graph.math("LESS_THAN", alpha, source.alpha_cutoff))
        if self._usage.fades:
            alpha = graph.product(alpha, graph.add("ObjectInfo").outputs["Alpha"])
        return alpha

    def _lit_inputs(self) -> dict[str | int, Any]:
        graph, source, textures = self._graph, self._source, self._source.textures
        metallic, roughness = numbers((source.metallic, source.roughness))
        inputs: dict[str | int, Any] = {
            "Metallic": graph.product(self._number(textures.get("metallic"), BLACK), metallic),
            "Roughness": graph.product(self._number(textures.get("roughness"), WHITE), roughness),
        }
        if specular := textures.get("specular"):
            inputs["Specular IOR Level"] = self._number(specular, _GREY)
        if any(source.emissive):
            glow = textures.get("emissive")
            factor = (*numbers(source.emissive), 1.0)
            inputs["Emission Color"] = graph.tinted(
                glow and self._rgb(glow, "color", BLACK), factor
            )
            inputs["Emission Strength"] = 1.0
        if normal := textures.get("normal"):
            color = self._rgb(normal, "normal", _FLAT_NORMAL)
            node = graph.add("NormalMap", {"Color": color}, uv_map=uv_name(normal.uv_set))
            inputs["Normal"] = node.outputs[0]
        return inputs

    def _bare_textures(self, inputs: dict[str | int, Any]) -> dict[Any, Any]:
        """For each of `inputs` that one whole texture feeds, the output of that texture."""
        source, bare = self._source, {}
        if source.layers:
            return {}
        for slot, name in _INPUTS.items():
            # A map in green or blue shares its image with others, and FBX cannot pick it out.
            if (texture := source.textures.get(slot)) and texture.channel in ("r", "a"):
                outputs = self._texture(texture, _USES.get(slot, "data")).outputs
                bare[name] = outputs["Alpha" if texture.channel == "a" else "Color"]
        if base := source.textures.get("base_color"):
            outputs = self._texture(base, "color").outputs
            bare["Emission Color" if _is_self_lit(source) else "Base Color"] = outputs["Color"]
            if source.alpha_mode != "opaque":
                bare.setdefault("Alpha", outputs["Alpha"])
        return {name: each for name, each in bare.items() if is_link(inputs.get(name))}

    def _add_spare_textures(self) -> None:
        """Nodes that nothing reads, which keep their images in the file for the user to pick."""
        source = self._source
        for slot, texture in source.textures.items():
            self._texture(texture, _USES.get(slot, "data")).label = slot.replace("_", " ").title()
        for index in source.variants:
            self._graph.add("TexImage", image=self._images.get(index, "color"), label="Alternative")
        if base := source.textures.get("base_color"):
            # Solid shading shows the active one.
            self._graph.tree.nodes.active = self._texture(base, "color")

    def _texture(self, texture: shapeio.Texture, use: Use) -> Any:
        image = self._images.get(texture.image, use)
        scale = texture.scale if isinstance(texture, shapeio.DetailTexture) else 1.0
        key = (image, texture.uv_set, texture.repeat, scale)
        if key not in self._texture_nodes:
            if texture.uv_set and texture.uv_set not in self._uvs:
                node = self._graph.add("UVMap", uv_map=uv_name(texture.uv_set))
                self._uvs[texture.uv_set] = node.outputs[0]
            uvs = self._uvs.get(texture.uv_set)
            if scale != 1:
                uvs = uvs or self._graph.add("UVMap", uv_map=uv_name(0)).outputs[0]
                uvs = self._graph.vector_math("MULTIPLY", uvs, numbers([scale] * 3))
            self._texture_nodes[key] = self._graph.add(
                "TexImage",
                {"Vector": uvs},
                image=image,
                extension="REPEAT" if texture.repeat else "EXTEND",
            )
        return self._texture_nodes[key]

    def _output(self, texture: shapeio.Texture, use: Use, name: str, fallback: Any) -> Any:
        node = self._texture(texture, use)
        socket = node.outputs[name]
        return Awaited(socket, fallback) if MISSING in node.image else socket

    def _rgb(self, texture: shapeio.Texture, use: Use, fallback: tuple[float, ...]) -> Any:
        return self._output(texture, use, "Color", fallback)

    def _number(self, texture: shapeio.Texture | None, fallback: tuple[float, ...]) -> Any:
        if texture is None:
            return None
        if texture.channel == "a":
            return self._output(texture, "data", "Alpha", fallback[0])
        channels = self._graph.add("SeparateColor", {0: self._rgb(texture, "data", fallback)})
        return channels.outputs["rgb".index(texture.channel)]

    def _transformed_uvs(self) -> Any:
        """A Mapping node if one will do; but it cannot shear, and would ease a turn its own way."""
        graph = self._graph
        uvs = graph.add("UVMap", uv_map=uv_name(0)).outputs[0]
        if not np.vstack([self._source.uv_transform, self._usage.uv_keys])[:, 1:3].any():
            mapping = graph.add("Mapping", {"Vector": uvs})
            self._bind(mapping.inputs["Scale"], [0, 3])
            self._bind(mapping.inputs["Location"], [4, 5])
            return mapping.outputs[0]
        point = graph.vector_math("ADD", uvs, (0, 0, 1))
        rows = [graph.vector_math("DOT_PRODUCT", point) for _ in range(2)]
        self._bind(rows[0].node.inputs[1], [0, 2, 4])
        self._bind(rows[1].node.inputs[1], [1, 3, 5])
        return graph.add("CombineXYZ", dict(enumerate(rows))).outputs[0]

    def _bind(self, socket: Any, columns: list[int]) -> None:
        rest = np.array(numbers(self._source.uv_transform))[columns]
        socket.default_value[: len(columns)] = rest.tolist()
        path = socket.path_from_id("default_value")
        self.uv_properties.append(Property(self._graph.tree, path, rest, np.identity(6)[columns]))
