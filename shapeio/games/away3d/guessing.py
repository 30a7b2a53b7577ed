"""Textures for models that name none. DarkOrbit picks them in code, mostly by the model's name."""

import posixpath
from collections.abc import Iterator

from ...files.archive import Location
from ...files.search import Search
from ...model import Image, Material, Mesh, Texture, TextureSlot
from ...scene import Scene
from .finding import nearest_named

_SLOTS_BY_ROLE: dict[str, TextureSlot] = {
    "diffuse": "base_color",
    "normal": "normal",
    "specular": "specular",
    "glow": "emissive",
    "alpha": "opacity",
}
_SIZES = [1 << exponent for exponent in range(12, 0, -1)]
_EXTENSIONS = ("atf", "png", "jpg", "jpeg")


def guess_textures(scene: Scene, search: Search) -> None:
    """Give every material the pictures that are named after the model, and say so."""
    stem = posixpath.splitext(posixpath.basename(search.model_key))[0]
    meshes = _unwrapped_meshes(scene)
    if not stem or not meshes:
        return
    found = dict(_pictures(stem, search))
    if "base_color" not in found and _expects_textures(scene):
        scene.warnings.append(
            f"the model names no texture, and no {stem}_diffuse_SIZE.atf was found; "
            "its game picks one in code"
        )
    if not found:
        return

    images = {}
    for slot, location in found.items():
        images[slot] = len(scene.images)
        name = posixpath.basename(str(location).replace("\\", "/"))
        scene.images.append(Image(name, name, location=location, extras={"guessed": True}))
    _fill_empty_slots(scene, meshes, stem)
    for material in scene.materials:
        _dress(material, images)
    names = ", ".join(image.name for image in scene.images)
    scene.warnings.append(f"the model names no texture; guessed from its name: {names}")


def _unwrapped_meshes(scene: Scene) -> dict[int, Mesh]:
    shown = {node.mesh for node in scene.nodes if node.role != "marker"}
    return {
        index: mesh
        for index, mesh in enumerate(scene.meshes)
        if index in shown and any(part.uv_sets for part in mesh.primitives)
    }


def _pictures(stem: str, search: Search) -> Iterator[tuple[TextureSlot, Location]]:
    for role, slot in _SLOTS_BY_ROLE.items():
        names = (f"{stem}_{role}_{size}.{ending}" for size in _SIZES for ending in _EXTENSIONS)
        location = next(filter(None, (nearest_named([name], search) for name in names)), None)
        if location is None and slot == "base_color":
            beside = posixpath.join(search.folder, stem)
            location = search.find(*(f"{beside}.{ending}" for ending in _EXTENSIONS))
        if location is not None:
            yield slot, location


def _expects_textures(scene: Scene) -> bool:
    return (
        scene.extras["layout"] == "darkorbit"
        or any(node.role == "marker" for node in scene.nodes)
        or any(material.extras["type"] == "texture" for material in scene.materials)
    )


def _fill_empty_slots(scene: Scene, meshes: dict[int, Mesh], name: str) -> None:
    """Add one material for the parts that have none."""
    added = len(scene.materials)
    parts = [part for mesh in meshes.values() for part in mesh.primitives if part.material is None]
    nodes = [node for node in scene.nodes if node.mesh in meshes and None in node.materials]
    if parts or nodes:
        scene.materials.append(Material(name, name))
    for part in parts:
        part.material = added
    for node in nodes:
        node.materials = [added if each is None else each for each in node.materials]


def _dress(material: Material, images: dict[TextureSlot, int]) -> None:
    material.textures = {slot: Texture(image) for slot, image in images.items()}
    if "base_color" in images:
        material.base_color = (1.0, 1.0, 1.0, material.base_color[3])
    if "emissive" in images:
        material.emissive = (1.0, 1.0, 1.0)
    if "opacity" in images and material.alpha_mode == "opaque":
        material.alpha_mode = "clip"  # the masks are nearly all black and white
