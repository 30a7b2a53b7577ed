"""Materials with only what AWD has a place for, and images that Away3D can load."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from ...arrays import Array
from ...errors import ShapeError
from ...images.normals import GREEN_DOWN, as_xyz
from ...images.pixels import resized, shrunk
from ...images.png import encode_png
from ...model import Image, Material, Skybox, Texture, TextureSlot
from ...scene import Scene
from ..losses import Losses

_LARGEST_SIDE = 4096
_EMBEDDABLE = ("png", "jpeg")
_DEFAULT = Material("default", base_color=(0.6, 0.6, 0.6, 1.0))
_SLOTS = frozenset({"base_color", "normal", "specular", "opacity", "emissive", "light_map"})
_METHODS_IN_MODEL = frozenset({"light_map", "light_map_diffuse", "alpha_mask", "color_transform"})


def with_materials_apart(scene: Scene) -> Scene:
    """Each animator's meshes have materials of their own, or Away3D throws while it parses.

    Its default material can serve one of them.
    """
    materials, nodes = list(scene.materials), list(scene.nodes)
    first_users: dict[int | None, Hashable] = {}

    @cache
    def own(index: int | None, animator: Hashable) -> int | None:
        is_harmless = index is None and animator == (None, None)
        if is_harmless or first_users.setdefault(index, animator) == animator:
            return index
        materials.append(_DEFAULT if index is None else materials[index])
        return len(materials) - 1

    for place, node in enumerate(nodes):
        if node.mesh is not None:
            plays_frames = node.skin is None and scene.meshes[node.mesh].morphs
            animator = node.skin, node.mesh if plays_frames else None
            owned = [own(index, animator) for index in scene.materials_of(node)]
            nodes[place] = replace(node, materials=owned)
    return replace(scene, materials=materials, nodes=nodes)


def with_plain_materials(scene: Scene, losses: Losses) -> Scene:
    """Images that were found are embedded, and the others keep their paths."""
    images: list[Image] = []

    @cache
    def stored(index: int, reading: str) -> int | None:
        if (image := _loadable(scene.images[index], reading, losses)) is None:
            return None
        images.append(image)
        return len(images) - 1

    def plain(material: Material) -> Material:
        _report_lost_settings(material, losses)
        textures = {}
        for slot, texture in material.textures.items():
            if not _is_written(material, slot, texture, losses):
                continue
            source = scene.images[texture.image]
            reading = _reading(slot, texture, source)
            if slot == "normal" and scene.format != "awd" and _may_have_green_up(source):
                losses.add(
                    "normal maps are kept, but Away3D takes green to point down",
                    source.path or source.name,
                )
            if (image := stored(texture.image, reading)) is not None:
                textures[slot] = replace(texture, image=image)
        return replace(material, textures=textures, variants=[], layers=[])

    def faced(sky: Skybox) -> Skybox:
        if sky.basis is not None and not np.allclose(sky.basis, np.identity(3)):
            losses.add("sky boxes are turned to AWD's axes", sky.name)
        return replace(
            sky, faces=[face if face is None else stored(face, "face") for face in sky.faces]
        )

    materials, skyboxes = list(map(plain, scene.materials)), list(map(faced, scene.skyboxes))
    for index in _spare_images(scene):
        stored(index, "r")
    return replace(scene, materials=materials, images=images, skyboxes=skyboxes)


def _reading(slot: TextureSlot, texture: Texture, image: Image) -> str:
    """Uses that read an image in the same way share its block."""
    with suppress(ShapeError, OSError):  # reported when the image is stored
        if slot == "normal" and image.kind not in _EMBEDDABLE:
            return "normal"
    return texture.channel if slot == "opacity" else "r"


def _may_have_green_up(image: Image) -> bool:
    """A PNG or JPEG does not say, and may have been made for Away3D, so it is not turned."""
    with suppress(ShapeError, OSError):
        return image.kind in _EMBEDDABLE and image.normal_layout == "xyz"
    return False


def _spare_images(scene: Scene) -> list[int]:
    """Those that nothing in the model uses, which a game may ask for by name."""
    used = {face for sky in scene.skyboxes for face in sky.faces}
    for material in scene.materials:
        layered = (texture for layer in material.layers for texture in (layer.texture, layer.mask))
        used.update(material.variants, (t.image for t in (*material.textures.values(), *layered)))
    return [index for index in range(len(scene.images)) if index not in used]


def _is_written(material: Material, slot: TextureSlot, texture: Texture, losses: Losses) -> bool:
    if slot not in _SLOTS:
        losses.add(f"{slot} textures are left out", material.name)
    elif texture.uv_set:
        losses.add("textures on UV sets after the first are left out", material.name)
    elif slot == "emissive":
        return any(material.emissive)
    else:
        return slot != "opacity" or material.alpha_mode != "opaque"
    return False


def _report_lost_settings(material: Material, losses: Losses) -> None:
    glow = set(material.emissive) - {0}
    repeats = {texture.repeat for texture in material.textures.values()}
    methods = {method.get("type") for method in material.extras.get("methods", ())}
    lost = {
        "metals become plain surfaces": material.metallic > 0,
        "emissive colours are left out": glow - {1} if "emissive" in material.textures else glow,
        "texture layers are left out": material.layers,
        "alternative textures are left out": material.variants,
        "all of a material's textures repeat if one does": len(repeats) > 1,
        "shading methods are left out": methods - _METHODS_IN_MODEL,
        "ambient textures are left out": material.extras.get("ambient_texture"),
    }
    for loss in (loss for loss, applies in lost.items() if applies):
        losses.add(loss, material.name)


def _loadable(image: Image, reading: str, losses: Losses) -> Image | None:
    """`reading` is "normal", "face", or the channel that must end up in red."""
    if not image.is_available:
        if not image.path:
            losses.add_texture(image, "not found")
        return image if image.path else None
    try:
        data = _file_for(image, reading, losses)
    except (ShapeError, OSError, ImportError) as error:
        losses.add_texture(image, error.message if isinstance(error, ShapeError) else str(error))
        return None
    return Image(image.name, data=data, extras=image.extras)


def _file_for(image: Image, reading: str, losses: Losses) -> bytes | memoryview:
    moves_channel = reading in ("g", "b", "a")
    if image.kind in _EMBEDDABLE and not moves_channel:
        # Without Pillow the file cannot be measured, and is taken on trust.
        with suppress(ImportError):
            if _fitting_size(pixels := image.pixels()) != pixels.shape[:2]:
                return _encoded(image, pixels, losses)
        return image.read()
    if reading == "normal":
        # Turning green is its own way back.
        return _encoded(image, as_xyz(image.normal_pixels(), "x-yz"), losses, GREEN_DOWN)
    pixels = image.pixels()
    if moves_channel:
        pixels = pixels[..., ["rgba".index(reading)] * 3]
    return _encoded(image, pixels, losses)


def _fitting_size(pixels: Array) -> tuple[int, ...]:
    return tuple(min(1 << (side - 1).bit_length(), _LARGEST_SIDE) for side in pixels.shape[:2])


def _encoded(image: Image, pixels: Array, losses: Losses, comment: bytes = b"") -> bytes:
    if _fitting_size(pixels) != pixels.shape[:2]:
        losses.add("textures are resized to powers of two, up to 4,096", image.path or image.name)
        pixels = shrunk(pixels, _LARGEST_SIDE)
        pixels = resized(pixels, _fitting_size(pixels))
    return encode_png(pixels, comment)
