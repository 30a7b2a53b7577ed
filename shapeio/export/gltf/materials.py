"""Materials, textures and images."""

from __future__ import annotations

import math
from functools import cache
from typing import TYPE_CHECKING

from ...model import Material, Texture, TextureSlot
from ..losses import Losses
from ..surfaces import PLAIN
from ..textures import TextureFiles
from .document import Document, Json, numbers

if TYPE_CHECKING:
    from ...scene import Scene

_ALPHA_MODES = {"opaque": "OPAQUE", "clip": "MASK", "blend": "BLEND", "add": "BLEND"}
_CLAMP_TO_EDGE = 33071
_OCCLUDING_SLOTS: tuple[TextureSlot, ...] = ("shadow", "light_map", "occlusion")


class MaterialWriter:
    def __init__(self, document: Document, scene: Scene, losses: Losses) -> None:
        self._document, self._scene, self._losses = document, scene, losses
        self._files = TextureFiles(scene.images, document.add_image, losses)
        self._texture, self._clamping = cache(self._add_texture), cache(self._add_clamping)
        self.index = cache(self._add_material)
        """The glTF material for one of the scene's, or for None: glTF's own default is metal."""
        self.uv_set_counts: list[int] = []
        """How many UV sets each glTF material reads."""

    def _add_material(self, index: int | None) -> int:
        material = PLAIN if index is None else self._scene.materials[index]
        self.uv_set_counts.append(0)
        item: Json = {
            "name": material.name,
            "pbrMetallicRoughness": self._metallic_roughness(material),
            "alphaMode": _ALPHA_MODES[material.alpha_mode],
            "doubleSided": material.double_sided,
        }
        if material.alpha_mode == "clip":
            item["alphaCutoff"] = numbers(material.alpha_cutoff, 0)
        if material.alpha_mode == "add":
            self._losses.add("additive materials are blended instead", material.name)
        if material.variants:
            self._losses.add("alternative textures are left out", material.name)
        if material.unlit:
            self._document.extend(item, "KHR_materials_unlit", {})

        if normal := material.textures.get("normal"):
            image = self._files.normals(normal)
            item |= self._use("normalTexture", image, normal, material)
        if specular := material.textures.get("specular"):
            image = self._files.plain(specular)
            if content := self._use("specularColorTexture", image, specular, material):
                self._document.extend(item, "KHR_materials_specular", content)
        self._add_emission(item, material)
        return self._document.add("materials", item | self._occlusion(material))

    def _metallic_roughness(self, material: Material) -> Json:
        item = {
            "baseColorFactor": numbers(material.base_color, 0, 1),
            "metallicFactor": numbers(material.metallic, 0, 1),
            "roughnessFactor": numbers(material.roughness, 0, 1),
        }
        if color := self._files.color(material):
            item |= self._use("baseColorTexture", *color, material)
        roughness, metallic = (
            self._usable(material, "roughness"),
            self._usable(material, "metallic"),
        )
        if roughness and metallic and roughness.uv_set != metallic.uv_set:
            self._losses.add("metalness on a UV set of its own is averaged", material.name)
            metallic = None
        if metallic is None and "metallic" in material.textures:
            # The factor only scales the map, and alone would make the whole surface metal.
            item["metallicFactor"] *= self._files.mean(material.textures["metallic"])
        if mapping := roughness or metallic:
            image = self._files.packed([None, roughness, metallic])
            item |= self._use("metallicRoughnessTexture", image, mapping, material)
        return item

    def _usable(self, material: Material, slot: TextureSlot) -> Texture | None:
        texture = material.textures.get(slot)
        return texture if texture and self._files.decodes(texture) else None

    def _add_emission(self, item: Json, material: Material) -> None:
        if texture := material.textures.get("emissive"):
            item |= self._use("emissiveTexture", self._files.emission(texture), texture, material)
            if "emissiveTexture" not in item:
                return  # The factor alone would light up the whole surface.
        factor = numbers(material.emissive, 0)
        strength = max(1, *factor)
        if any(factor):
            item["emissiveFactor"] = [value / strength for value in factor]
        if strength > 1:
            content = {"emissiveStrength": strength}
            self._document.extend(item, "KHR_materials_emissive_strength", content)

    def _occlusion(self, material: Material) -> Json:
        """The one texture of glTF's that darkens, and may have a UV set of its own."""
        item: Json = {}
        if "detail" in material.textures:
            self._losses.add("detail textures are left out", material.name)
        for slot in _OCCLUDING_SLOTS:
            if (texture := material.textures.get(slot)) is None:
                continue
            if item:
                self._losses.add(f"{slot} textures are left out", material.name)
                continue
            image = self._files.packed([texture] * 3, inverts=slot == "shadow")
            item = self._use("occlusionTexture", image, texture, material)
            if item and slot != "occlusion":
                self._losses.add(f"{slot} textures become ambient occlusion", material.name)
        return item

    def _use(self, key: str, image: int | None, texture: Texture, material: Material) -> Json:
        """The entry for one texture of the material being added; empty if there is no image."""
        if image is None:
            return {}
        self.uv_set_counts[-1] = max(self.uv_set_counts[-1], texture.uv_set + 1)
        info = {"index": self._texture(image, texture.repeat), "texCoord": texture.uv_set}
        if texture.uv_set == 0 and tuple(material.uv_transform) != PLAIN.uv_transform:
            self._document.extend(info, "KHR_texture_transform", self._uv_transform(material))
        return {key: info}

    def _uv_transform(self, material: Material) -> Json:
        a, b, c, d, *offset = numbers(material.uv_transform)
        angle = math.atan2(-b, a)
        sine, cosine = math.sin(angle), math.cos(angle)
        if abs(c * cosine - d * sine) > 1e-4 * math.hypot(c, d):
            self._losses.add("the shear of UV transforms is left out", material.name)
        scale = numbers([math.hypot(a, b), c * sine + d * cosine])
        return {"offset": offset, "rotation": angle, "scale": scale}

    def _add_texture(self, image: int, repeats: bool) -> int:
        sampling = {} if repeats else {"sampler": self._clamping()}
        return self._document.add("textures", {"source": image, **sampling})

    def _add_clamping(self) -> int:
        return self._document.add("samplers", {"wrapS": _CLAMP_TO_EDGE, "wrapT": _CLAMP_TO_EDGE})
