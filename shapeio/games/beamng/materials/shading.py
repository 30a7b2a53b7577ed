"""What a material definition means, in the terms of the scene model."""

from __future__ import annotations

import posixpath
from copy import deepcopy
from dataclasses import replace

from ....model import AlphaMode, Layer, Material, Texture, TextureSlot
from .definitions import Definition, Fields, file_name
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
_STAGE_COUNT = 4
_NAMESAKE_LEVELS = 16


def apply_definition(material: Material, definition: Definition, textures: TextureFinder) -> None:
    """Fill `material`. The whole definition stays in its extras."""
    fields = Fields(definition.entry)
    folder = posixpath.dirname(definition.key)
    is_pbr = fields.number("version", 1) >= _FIRST_PBR_VERSION
    base, *upper_stages = _stages(fields, is_pbr)

    material.extras["definition"] = deepcopy(definition.entry)
    material.extras["defined_in"] = str(definition.location)
    material.double_sided = fields.flag("doubleSided")
    material.alpha_mode = _alpha_mode(fields)
    material.alpha_cutoff = _unit(fields.number("alphaRef", 1) / 255)
    material.vertex_colors = base.flag("vertColor")
    red, green, blue, alpha = _color(base.numbers("baseColorFactor", "diffuseColor"), 1)
    material.base_color = red, green, blue, alpha * _unit(base.number("opacityFactor", 1))
    (_apply_pbr_factors if is_pbr else _apply_phong_factors)(material, base)

    for slot in _MAP_KEYS:
        if texture := _texture(base, slot, folder, textures):
            material.textures[slot] = texture
    for stage in upper_stages:
        if layer := _layer(stage, is_pbr, folder, textures):
            material.layers.append(layer)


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


def apply_namesake_texture(material: Material, folder: str, textures: TextureFinder) -> bool:
    """Torque's oldest rule: a slot is named after a texture in the shape's folder or above."""
    for _ in range(min(folder.count("/") + 2, _NAMESAKE_LEVELS)):
        for name in (material.name, file_name(material.name)):
            if textures.locate(name, folder):
                material.textures["base_color"] = Texture(textures.image(name, folder))
                return True
        folder = posixpath.dirname(folder)
    return False


def _stages(fields: Fields, is_pbr: bool) -> list[Fields]:
    """The stages that are drawn, lowest first; always at least one."""
    listed = fields.get("Stages")
    stages = [Fields(stage) for stage in listed[:_STAGE_COUNT]] if isinstance(listed, list) else []
    if is_pbr:
        stages = stages[: int(max(fields.number("activeLayers", 1), 1))]
    if not stages:
        return [fields]
    # Old vehicles put a blank stage under their paint, for its reflection alone.
    paths = [_map_path(stage, "base_color").lower() for stage in stages]
    painted = [i for i, path in enumerate(paths) if path and not path.endswith("/null.dds")]
    return stages[painted[0] :] if painted and not is_pbr else stages


def _alpha_mode(fields: Fields) -> AlphaMode:
    operation = fields.text("translucentBlendOp").lower()
    if fields.flag("translucent") and operation != "none":
        return "add" if operation in ("add", "addalpha") else "blend"
    return "clip" if fields.flag("alphaTest") else "opaque"


def _apply_pbr_factors(material: Material, stage: Fields) -> None:
    material.unlit = False
    material.metallic = _unit(stage.number("metallicFactor", 0))
    material.roughness = _unit(stage.number("roughnessFactor", 1))
    red, green, blue = (
        min(max(x, 0), 1e6) for x in [*stage.numbers("emissiveFactor"), 0, 0, 0][:3]
    )
    material.emissive = red, green, blue


def _apply_phong_factors(material: Material, stage: Fields) -> None:
    material.unlit = stage.flag("emissive")
    if stage.flag("pixelSpecular") or _map_path(stage, "specular"):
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


def _color(numbers: list[float], default: float) -> list[float]:
    return [_unit(part) for part in [*numbers, *[default] * 4][:4]]


def _unit(number: float) -> float:
    return min(max(number, 0.0), 1.0)
