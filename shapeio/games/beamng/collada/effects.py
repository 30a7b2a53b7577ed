"""The looks that a .dae describes itself, which serve where the game has no definition."""

import posixpath
from dataclasses import replace
from itertools import chain

from ....files.archive import Location
from ....files.search import Search
from ....model import Image, Material
from ....scene import Scene
from ..materials.definitions import Definitions
from ..materials.namesakes import apply_namesake_texture
from ..materials.textures import TextureFinder
from ..paths import file_name
from ..side_files import find_root


def settle_effects(scene: Scene, search: Search) -> None:
    """Clear the slots that side files will fill, and find the images of the others."""
    definitions, textures = Definitions(search), TextureFinder(scene, search)
    stored, scene.images = scene.images, []
    indices: dict[int, int] = {}
    for index, material in enumerate(scene.materials):
        if definitions.for_slot(material.name) or _takes_namesake(material, stored, search):
            scene.materials[index] = Material(
                material.name, id=material.id, uv_transform=material.uv_transform
            )
            continue
        for slot, texture in material.textures.items():
            if texture.image not in indices:
                indices[texture.image] = _add_image(stored[texture.image], textures, search)
            material.textures[slot] = replace(texture, image=indices[texture.image])
        if _has_color_texture(material, scene) or not _is_in_game(search, definitions):
            material.extras["own_look"] = True


def _has_color_texture(material: Material, scene: Scene) -> bool:
    texture = material.textures.get("base_color")
    return texture is not None and scene.images[texture.image].is_available


def _is_in_game(search: Search, definitions: Definitions) -> bool:
    """There an effect's plain colour is only the exporter's stand-in for a definition."""
    folders = (search.folder_in(root).split("/") for root in search.roots)
    return any(find_root(each) is not None for each in folders) or any(
        library.by_slot for library in definitions
    )


def _takes_namesake(material: Material, images: list[Image], search: Search) -> bool:
    """Whether there is a texture of the slot's name, and none that the file asks for."""
    trial = TextureFinder(Scene(), search)
    if (texture := material.textures.get("base_color")) is not None:
        image = images[texture.image]
        if image.data is not None or _locate(image.path or "", trial, search):
            return False
    return apply_namesake_texture(Material(material.name), trial)


def _add_image(image: Image, textures: TextureFinder, search: Search) -> int:
    if image.data is not None or not image.path:
        textures.scene.images.append(image)
        return len(textures.scene.images) - 1
    if location := _locate(image.path, textures, search):
        return textures.image_at(image.path, location)
    return textures.image(image.path, search.folder)


def _locate(path: str, textures: TextureFinder, search: Search) -> Location | None:
    """COLLADA's paths start at the file, but most lead to a .psd or the like on the artist's disk.

    The game then looks beside the shape, for any kind of image.
    """
    name = file_name(path)
    spellings = f"./{path}", path, f"{posixpath.splitext(name)[0]}.dds"
    found = (textures.locate(each, search.folder) for each in spellings)
    anywhere = (location for _, location in search.named(name))
    return next(filter(None, chain(found, anywhere)), None)
