"""What a material definition means, in the terms of the scene model."""

from __future__ import annotations

import posixpath
from copy import deepcopy
from dataclasses import replace

from ....model import AlphaMode, Layer, Material, Texture, TextureSlot
from ..scripts.fields import Fields
from .definitions import Definition
from .stages import listed_stages
from .textures import TextureFinder

# The keys that may name each slot's texture. Any of them, plus "UseUV", can pick its UV set.
_MAP_KEYS: dict[TextureSlot, tuple[str, ...]] = {
    "base_color": ("baseColorMap", "colorMap", "diffuseMap", "baseTex"),
    "normal": ("normalMap", "bumpTex"),
    "roughness": ("roughnessMap",),
    "metallic": ("metallicMap",),
    "specular": ("specularMap",),
    "opacity": ("opacityMap",),
    "emissive": ("emissiveMap",),
    "occlusion": ("ambientOcclusionMap",),
}
_FIRST_PBR_VERSION = 1.5
_BRIGHTEST_GLOW = 1e6
_PBR_KEYS = ("baseColorMap", "baseColorFactor", "metallicMap", "metallicFactor", "roughnessMap")


def apply_definition(material: Material, definition: Definition, textures: TextureFinder) -> None:
    """Fill `material`. The whole definition stays in its extras."""
    faults: list[str] = []
    stages = listed_stages(definition.entry, faults)
    fields = Fields(definition.entry, faults)
    folder = posixpath.dirname(definition.key)
    is_pbr = _is_pbr(fields)
    base, *upper_stages = _drawn_stages(stages, fields, is_pbr)

    material.extras["definition"] = deepcopy(definition.entry)
    material.extras["defined_in"] = str(definition.location)
    material.double_sided = fields.flag("doubleSided")
    material.alpha_mode = _alpha_mode(fields)
    material.alpha_cutoff = _unit(fields.number("alphaRef", 1) / 255)
    material.vertex_colors = base.flag("vertColor")
    red, green, blue, alpha = _color(base.numbers("baseColorFactor", "diffuseColor"))
    material.base_color = red, green, blue, alpha * _unit(base.number("opacityFactor", 1))
    (_apply_pbr_factors if is_pbr else _apply_phong_factors)(material, base)

    material.textures = {}
    for slot in _MAP_KEYS:
        if texture := _texture(base, slot, folder, textures):
            material.textures[slot] = texture
    for stage in upper_stages:
        if layer := _layer(stage, is_pbr, folder, textures):
            material.layers.append(layer)
    if ".data." in _map_path(base, "emissive").lower():  # the name tells the colour space
        textures.scene.images[material.textures["emissive"].image].extras["color_space"] = "linear"
    if faults:
        textures.scene.warnings.append(
            f"{definition.location}, material {material.name!r}: {'; '.join(dict.fromkeys(faults))}"
        )


def with_look_of(defined: Material, material: Material) -> Material:
    """`material` with the definition that `defined` has, at a cost that does not depend on it."""
    return replace(
        defined,
        name=material.name,
        id=material.id,
        extras=defined.extras | material.extras,
        textures=deepcopy(defined.textures),
        layers=deepcopy(defined.layers),
        variants=[],
    )


def _is_pbr(fields: Fields) -> bool:
    """BeamNG's own example of the form without "Stages" names no version."""
    if fields.get("version", "Stages") is None:
        return fields.get(*_PBR_KEYS) is not None
    return fields.number("version", 1) >= _FIRST_PBR_VERSION


def _drawn_stages(stages: list[Fields], fields: Fields, is_pbr: bool) -> list[Fields]:
    """Lowest first; always at least one."""
    if is_pbr:
        usual_count = len(stages) if fields.get("version", "Stages") is None else 1
        return stages[: int(max(fields.number("activeLayers", usual_count), 1))]
    # Old vehicles put a blank stage under their paint, for its reflection alone.
    paths = [_map_path(stage, "base_color").lower() for stage in stages]
    painted = [i for i, path in enumerate(paths) if path and not path.endswith("/null.dds")]
    return stages[painted[0] :] if painted else stages


def _alpha_mode(fields: Fields) -> AlphaMode:
    operation = fields.text("translucentBlendOp").lower()
    if fields.flag("translucent") and operation != "none":
        return "add" if operation in ("add", "addalpha") else "blend"
    return "clip" if fields.flag("alphaTest") else "opaque"


def _apply_pbr_factors(material: Material, stage: Fields) -> None:
    material.unlit = False
    # The game's editor leaves out what has its default, and does write a metallicFactor of 1.
    material.metallic = _unit(stage.number("metallicFactor", 0))
    material.roughness = _unit(stage.number("roughnessFactor", 1))
    glow = [*stage.numbers("emissiveFactor"), 0, 0, 0]
    red, green, blue = (min(max(part, 0), _BRIGHTEST_GLOW) for part in glow[:3])
    material.emissive = red, green, blue


def _apply_phong_factors(material: Material, stage: Fields) -> None:
    material.unlit = stage.flag("emissive")
    if stage.get("roughnessFactor") is not None:  # the editor writes it in place of specularPower
        material.roughness = _unit(stage.number("roughnessFactor", 1))
    elif stage.flag("pixelSpecular") or _map_path(stage, "specular"):
        # The roughness whose highlight is as wide as that of this Blinn-Phong exponent.
        material.roughness = (2 / (max(stage.number("specularPower", 8), 0) + 2)) ** 0.25


def _layer(stage: Fields, is_pbr: bool, folder: str, textures: TextureFinder) -> Layer | None:
    """None if its images are missing: a stand-in would hide the stages below."""
    slots: tuple[TextureSlot, ...] = ("base_color", "opacity" if is_pbr else "base_color")
    color, mask = (_texture(stage, slot, folder, textures) for slot in slots)
    if color is None or mask is None:
        return None
    if not all(textures.locate(_map_path(stage, slot), folder) for slot in slots):
        return None
    mask.channel = "r" if is_pbr else "a"
    return Layer(color, mask)


def _map_path(stage: Fields, slot: TextureSlot) -> str:
    """Empty also for the pictures that the game draws while it runs, such as gauges."""
    path = stage.text(*_MAP_KEYS[slot])
    return "" if path.startswith(("@", "#")) else path


def _texture(
    stage: Fields, slot: TextureSlot, folder: str, textures: TextureFinder
) -> Texture | None:
    path = _map_path(stage, slot)
    if not path:
        return None
    uses_second_set = stage.flag(*(key + end for key in _MAP_KEYS[slot] for end in ("UseUV", "UV")))
    return Texture(textures.image(path, folder), uv_set=int(uses_second_set))


def _color(numbers: list[float]) -> list[float]:
    return [_unit(part) for part in [*numbers, 1, 1, 1, 1][:4]]


def _unit(number: float) -> float:
    return min(max(number, 0.0), 1.0)
