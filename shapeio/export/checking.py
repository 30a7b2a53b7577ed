"""What every writer relies on. All that `load` returns passes; a scene made by hand may not."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any, get_args, get_type_hints

import numpy as np

from ..arrays import Array
from ..model import (
    AlphaMode,
    Animation,
    Axes,
    Camera,
    Channel,
    ChannelPath,
    Image,
    Interpolation,
    Layer,
    Light,
    Lod,
    Material,
    Mesh,
    Morph,
    MorphTarget,
    Node,
    Primitive,
    Role,
    Skin,
    Skybox,
    Texture,
    TextureSlot,
    Vertices,
)
from .fields import INTEGERS, Fields

if TYPE_CHECKING:
    from ..scene import Scene

_ANY_COUNT = 1 << 16
_KEY_SHAPES = {"translation": (3,), "rotation": (4,), "scale": (3,), "uv_transform": (6,)}
_KEY_TARGETS = {"weight": "meshes", "uv_transform": "materials"}
_hints = cache(get_type_hints)


def checked(scene: Scene, allows_nan: bool = False) -> Scene:
    """`scene`, with its meshes' arrays in the types that `load` gives. It shares all the rest.

    Raises ValueError, naming the element and its field, if a shape, type or index is wrong.
    Vertices may hold NaN, since real files do: writers leave those faces out. Other numbers
    must be finite, unless `allows_nan`.
    """
    whole = Fields(scene, "scene")
    whole.allows_nan = allows_nan
    axes = whole.part("axes", Axes)
    for field, literal in _hints(Axes).items():
        axes.choice(field, literal)
    for field in _CHECKS:
        whole.of_type(field, (list, tuple), "a list")
    for field, (kind, check) in _CHECKS.items():
        for element in whole.parts(field, kind):
            element.of_type("name", str)
            check(element, scene)
    _check_order(whole)
    result = copy(scene)
    buffers: dict[Vertices, Vertices] = {}
    result.meshes = [_with_usual_types(mesh, buffers) for mesh in scene.meshes]
    return result


def _check_image(image: Fields, scene: Scene) -> None:
    image.of_type("path", (str, type(None)), "a str or None")
    image.of_type("data", (bytes, bytearray, memoryview, type(None)), "bytes or None")


def _check_texture(texture: Fields, scene: Scene) -> None:
    texture.index("image", len(scene.images), "images", optional=False)
    texture.index("uv_set", _ANY_COUNT, "possible UV sets", optional=False)
    texture.flags("repeat")
    texture.choice("channel", _hints(Texture)["channel"])


def _check_material(material: Fields, scene: Scene) -> None:
    material.of_type("id", str)
    material.numbers(
        base_color=4, emissive=3, metallic=1, roughness=1, alpha_cutoff=1, uv_transform=6
    )
    material.choice("alpha_mode", AlphaMode)
    material.flags("double_sided", "unlit", "vertex_colors")
    for slot in material.of_type("textures", dict):
        material.among("textures' keys", slot, get_args(TextureSlot))
    for texture in material.parts("textures", Texture):
        _check_texture(texture, scene)
    for layer in material.parts("layers", Layer):
        _check_texture(layer.part("texture", Texture), scene)
        _check_texture(layer.part("mask", Texture), scene)
    material.indices("variants", len(scene.images), "images", optional=False)


def _check_attributes(owner: Fields, count: int, **widths: int | tuple[int, ...]) -> None:
    for field, width in widths.items():
        if getattr(owner.element, field) is not None:
            owner.array(field, (count, width))


def _check_vertices(vertices: Fields, morph_count: int) -> None:
    buffer: Vertices = vertices.element
    count = len(vertices.array("positions", (None, 3)))
    _check_attributes(vertices, count, normals=3, tangents=(3, 4), colors=(3, 4))
    if (colors := buffer.colors) is not None and colors.dtype.kind != "f" and colors.dtype != "u1":
        vertices.refuse("colors", f"must hold uint8 or floats, not {colors.dtype}")
    for place, uvs in enumerate(vertices.of_type("uv_sets", (list, tuple), "a list of arrays")):
        vertices.array_in(f"uv_sets[{place}]", uvs, (count, 2))
    if buffer.joints is not None or buffer.weights is not None:
        joints = vertices.array("joints", (count, None), INTEGERS)
        vertices.all_below("joints", joints, 1 << 32, "possible joints")
        vertices.array("weights", joints.shape)
        if joints.shape[1] == 0:
            vertices.refuse("joints", "must have at least one column")
    for target in vertices.parts("targets", MorphTarget):
        _check_attributes(target, count, positions=3, normals=3, uvs=2)
    if len(buffer.targets) != morph_count:
        fault = f"must have one for each of {morph_count} morphs, not {len(buffer.targets)}"
        vertices.refuse("targets", fault)


def _check_mesh(mesh: Fields, scene: Scene) -> None:
    mesh.of_type("id", str)
    for morph in mesh.parts("morphs", Morph):
        morph.of_type("name", str)
        morph.numbers(weight=1)
    seen = set()
    for primitive in mesh.parts("primitives", Primitive):
        vertices = primitive.part("vertices", Vertices)
        if vertices.element not in seen:
            seen.add(vertices.element)
            _check_vertices(vertices, len(mesh.element.morphs))
        triangles = primitive.array("triangles", (None, 3), INTEGERS)
        primitive.all_below("triangles", triangles, len(vertices.element), "vertices")
        primitive.index("material", len(scene.materials), "materials")


def _check_skin(skin: Fields, scene: Scene) -> None:
    skin.indices("joints", len(scene.nodes), "nodes", optional=False)
    skin.array("inverse_binds", (len(skin.element.joints), 4, 4), finite=True)


def _check_light(light: Fields, scene: Scene) -> None:
    light.choice("kind", _hints(Light)["kind"])
    light.numbers(color=3, intensity=1, range=1, direction=3, cone=2)


def _check_camera(camera: Fields, scene: Scene) -> None:
    camera.choice("kind", _hints(Camera)["kind"])
    camera.numbers(fov=1, height=1, aspect=1, shift=2, near=1, far=1, direction=3, up=3)


def _check_skybox(skybox: Fields, scene: Scene) -> None:
    skybox.indices("faces", len(scene.images), "images")
    if skybox.element.basis is not None:
        skybox.array("basis", (3, 3), finite=True)


def _check_lod(lod: Fields, scene: Scene) -> None:
    lod.choice("kind", _hints(Lod)["kind"])
    lod.numbers(size=1)


def _check_node(node: Fields, scene: Scene) -> None:
    it: Node = node.element
    node.of_type("id", str)
    node.index("parent", len(scene.nodes), "nodes")
    matrix = node.array("matrix", (4, 4), finite=True)
    if any(abs(a - b) > 1e-5 for a, b in zip(matrix[3].tolist(), (0, 0, 0, 1), strict=True)):
        node.refuse("matrix", "must end in the row 0, 0, 0, 1: its translation is the last column")
    if it.instances is not None:
        node.array("instances", (None, 4, 4), finite=True)
    node.index("mesh", len(scene.meshes), "meshes")
    node.index("skin", len(scene.skins), "skins")
    node.index("light", len(scene.lights), "lights")
    node.index("camera", len(scene.cameras), "cameras")
    node.index("lod", len(scene.lods), "LODs")
    node.indices("materials", len(scene.materials), "materials")
    node.choice("role", Role)
    node.of_type("part", (str, type(None)), "a str or None")
    node.flags("visible")
    if it.mesh is None:
        return
    mesh = scene.meshes[it.mesh]
    if len(it.materials) not in (0, count := len(mesh.primitives)):
        node.refuse("materials", f"must be empty, or have one for each of {count} primitives")
    if it.skin is not None:
        for joints in (each.joints for each in mesh.vertex_buffers if each.joints is not None):
            count = len(scene.skins[it.skin].joints)
            node.all_below(f"mesh ({mesh.name!r}): joints", joints, count, "its skin's joints")


def _check_order(whole: Fields) -> None:
    for index, node in enumerate(whole.element.nodes):
        if node.parent is not None and node.parent >= index:
            fault = f"is {node.parent}, but a parent must come before its children"
            Fields(node, "nodes", whole, index).refuse("parent", fault)


def _check_animation(clip: Fields, scene: Scene) -> None:
    clip.numbers(duration=1)
    clip.flags("cyclic")
    for channel in clip.parts("channels", Channel):
        it: Channel = channel.element
        channel.choice("path", ChannelPath)
        channel.choice("interpolation", Interpolation)
        channel.of_type("target_id", str)
        targets = _KEY_TARGETS.get(it.path, "nodes")
        channel.index("target", len(getattr(scene, targets)), targets)
        morph_count = _ANY_COUNT
        if it.path == "weight" and it.target is not None:
            morph_count = len(scene.meshes[it.target].morphs)
        channel.index("morph", morph_count, "morphs", optional=False)
        times = channel.array("times", (None,), finite=True)
        if not len(times) or (times[1:] < times[:-1]).any():
            channel.refuse("times", "must have at least one key, and never fall")
        if it.target is not None:
            channel.array("values", (len(times), *_KEY_SHAPES.get(it.path, ())), finite=True)


# What an element refers to comes before it.
_CHECKS: dict[str, tuple[type, Callable[[Fields, Scene], None]]] = {
    "images": (Image, _check_image),
    "materials": (Material, _check_material),
    "meshes": (Mesh, _check_mesh),
    "skins": (Skin, _check_skin),
    "lights": (Light, _check_light),
    "cameras": (Camera, _check_camera),
    "skyboxes": (Skybox, _check_skybox),
    "lods": (Lod, _check_lod),
    "nodes": (Node, _check_node),
    "animations": (Animation, _check_animation),
}


def _with_usual_types(mesh: Mesh, buffers: dict[Vertices, Vertices]) -> Mesh:
    def floats(array: Array | None) -> Any:
        return array if array is None or array.dtype in ("f4", "f8") else array.astype(np.float32)

    def indices(array: Array | None) -> Any:
        is_usual = array is None or array.dtype in ("u1", "u2", "u4")
        return array if array is None or is_usual else array.astype(np.uint32)

    for old in mesh.vertex_buffers:
        if old not in buffers:
            has_bytes = old.colors is not None and old.colors.dtype == "u1"
            buffers[old] = Vertices(
                positions=floats(old.positions),
                normals=floats(old.normals),
                tangents=floats(old.tangents),
                colors=old.colors if has_bytes else floats(old.colors),
                joints=indices(old.joints),
                weights=floats(old.weights),
                uv_sets=list(map(floats, old.uv_sets)),
                targets=[
                    MorphTarget(floats(each.positions), floats(each.normals), floats(each.uvs))
                    for each in old.targets
                ],
                extras=old.extras,
            )
    primitives = [
        replace(each, vertices=buffers[each.vertices], triangles=indices(each.triangles))
        for each in mesh.primitives
    ]
    return replace(mesh, primitives=primitives)
