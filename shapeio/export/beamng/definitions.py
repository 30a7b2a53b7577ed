"""A material as an entry of a materials.json: the game's PBR kind, with one stage."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...model import Material, Texture, TextureSlot
from ..losses import Losses
from ..textures import ImageFile, TextureFiles

Store = Callable[[ImageFile, str], str]
"""Takes an image and its kind ("color", "normal" or "data"), and returns its path for the game."""

_DATA_KEYS: dict[TextureSlot, str] = {
    "roughness": "roughnessMap",
    "metallic": "metallicMap",
    "occlusion": "ambientOcclusionMap",
}
_WRITTEN_SLOTS = {*_DATA_KEYS, "base_color", "opacity", "normal", "emissive"}


def definition_of(
    material: Material, textures: TextureFiles[ImageFile], store: Store, losses: Losses
) -> dict[str, Any]:
    _add_losses(material, losses)
    *color, alpha = _rounded(material.base_color)
    stage: dict[str, Any] = {
        "baseColorFactor": [*color, 1],
        "metallicFactor": round(float(material.metallic), 6),
        "roughnessFactor": round(float(material.roughness), 6),
    }
    if material.alpha_mode != "opaque":
        stage["opacityFactor"] = alpha
    if any(material.emissive):
        stage["emissiveFactor"] = _rounded(material.emissive)
    if material.vertex_colors:
        stage["vertColor"] = True
    for key, kind, file, texture in _maps(material, textures):
        stage[key] = store(file, kind)
        if texture.uv_set:
            stage["diffuseMapUseUV" if key == "baseColorMap" else f"{key}UseUV"] = 1

    entry: dict[str, Any] = {"name": material.name, "mapTo": material.name, "class": "Material"}
    entry |= {"version": 1.5, "Stages": [stage, {}, {}, {}]}
    if material.double_sided:
        entry["doubleSided"] = True
    if material.alpha_mode == "clip":
        entry |= {"alphaTest": True, "alphaRef": round(255 * float(material.alpha_cutoff))}
    elif material.alpha_mode != "opaque":
        operation = "AddAlpha" if material.alpha_mode == "add" else "LerpAlpha"
        entry |= {"translucent": True, "translucentBlendOp": operation}
    return entry


def _rounded(numbers: tuple[float, ...]) -> list[float]:
    return [round(float(number), 6) for number in numbers]


def _maps(
    material: Material, textures: TextureFiles[ImageFile]
) -> list[tuple[str, str, ImageFile, Texture]]:
    """The key, kind, file and use of each texture that can be had."""
    used = material.textures
    maps: list[tuple[str, str, ImageFile | None, Texture]] = []
    base, opacity = used.get("base_color"), used.get("opacity")
    if material.layers and (mixed := textures.color(material)):
        maps.append(("baseColorMap", "color", *mixed))
    elif base and material.alpha_mode == "opaque":
        maps.append(("baseColorMap", "color", textures.plain(base), base))
    elif base:
        # The game takes no alpha from a PBR material's colour, so that gets a map of its own.
        channels = [replace(base, channel=channel) for channel in ("r", "g", "b")]
        maps.append(("baseColorMap", "color", textures.packed(channels), base))
        if not opacity and textures.mean(alpha := replace(base, channel="a")) < 1:
            opacity = alpha
    if opacity and material.alpha_mode != "opaque":
        maps.append(("opacityMap", "data", textures.packed([opacity] * 3), opacity))
    if normal := used.get("normal"):
        maps.append(("normalMap", "normal", textures.normals(normal), normal))
    if glow := used.get("emissive"):
        maps.append(("emissiveMap", "color", textures.emission(glow), glow))
    for slot, key in _DATA_KEYS.items():
        if texture := used.get(slot):
            maps.append((key, "data", textures.packed([texture] * 3), texture))
    return [(key, kind, file, texture) for key, kind, file, texture in maps if file]


def _add_losses(material: Material, losses: Losses) -> None:
    for slot in sorted(material.textures.keys() - _WRITTEN_SLOTS):
        losses.add(f"{slot} textures are left out", material.name)
    if material.unlit:
        losses.add("unlit materials are lit", material.name)
    if material.variants:
        losses.add("alternative textures are left out", material.name)
    if not all(texture.repeat for texture in material.textures.values()):
        losses.add("clamped textures repeat", material.name)
