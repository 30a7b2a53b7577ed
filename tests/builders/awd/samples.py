"""Small valid files that together hold every block, variant and compression."""

import numpy as np

from shapeio.images.png import encode_png

from .framing import STREAMING, Property, attribute, blob
from .writer import Awd, Part, moved, turned

POSITIONS = np.array([[0, 0, 0], [0, 2, 0], [1, 0, 0]], float)
TRIANGLES = [[0, 1, 2]]
UVS = np.array([[0, 1], [0, 0], [1, 1]], float)
NORMALS = np.tile([0.0, 0.0, -1.0], (3, 1))
PNG = encode_png(np.array([[[255, 0, 0, 255], [0, 0, 255, 255]]], np.uint8))
ARM = [("shoulder", 0, moved()), ("elbow", 1, moved(y=-1))]


def triangle(**changes):
    return Part(**{"positions": POSITIONS, "triangles": TRIANGLES, "uvs": UVS, **changes})


def weighted_triangle(**changes):
    """Its top corner follows the elbow of ARM."""
    influences = {"joints": [[0, 1], [1, 0], [0, 1]], "weights": [[1, 0]] * 3}
    return triangle(**{**influences, **changes})


def bend_clip(file, name="bend"):
    """For ARM: after half a second, the elbow has turned a quarter about Z."""
    poses = [file.pose(f"{name}{i}", [moved(), moved(y=1) @ turned("z", 90 * i)]) for i in (0, 1)]
    return file.skeleton_clip(name, [(poses[0], 500), (poses[1], 250)])


def encode_mesh(positions, triangles, normals=None, uvs=None):
    """A file with one instance of one mesh."""
    file = Awd()
    index_code = "u4" if len(positions) > 1 << 16 else "u2"
    part = Part(positions, triangles, uvs, normals, index_code=index_code)
    file.mesh("mesh", file.geometry("geometry", part))
    return file.encode()


def character(**layout):
    """A textured, skinned and animated triangle below a container, in the blocks of 2.0."""
    file = Awd(**layout)
    file.namespace(1, "urn:game")
    skin = file.material("skin", {2: file.texture("stripes", PNG), 10: 0.5, 13: True})
    file.skeleton("arm", ARM)
    bend_clip(file)
    geometry = file.geometry("shape", weighted_triangle(normals=NORMALS))
    root = file.container("root", 0, moved(x=10), attributes=[attribute("team", 31, b"red", 1)])
    file.mesh("hero", geometry, [skin], root, moved(z=3))
    return file


def _geometry():
    file = Awd()
    file.metadata({1: 1234, 2: "encoder", 4: "generator"})
    streams = [(8, UVS), (30, UVS), (9, [1.0])]
    parts = [
        triangle(normals=NORMALS, tangents=NORMALS, first_streams=streams, index_code="u4"),
        triangle(declared=(11, 6), properties={1: 2.0}, size_counts_properties=True),
        weighted_triangle(joints=[[0, 99], [1, 99], [0, 99]], declared=(4, 2)),
    ]
    geometry = file.geometry("parts", *parts, properties={1: np.identity(4)})
    red, blue = file.material("red", {1: 0xFF0000}), file.material("blue", {1: 0xFF})
    file.skeleton("arm", [("root", 0, np.full((4, 4), np.nan)), ARM[1]])
    file.mesh("first", geometry, [red], properties={1: 1.0, 5: False, 901: [2, 0, 0, 2, 0, 0]})
    file.mesh("second", geometry, [blue, 0, red], properties={7: [1, 0, 0, 1, 0.5, 0] * 2})
    return file


def _primitives():
    file = Awd()
    coarse = {301: Property("u2", 3), 302: Property("u2", 2), 110: 2.0}
    for kind in range(1, 8):
        flags = {701: False, 702: True} if kind in (1, 2) else {}
        file.mesh(str(kind), file.primitive(str(kind), kind, properties=coarse | flags))
    file.primitive("tiled", 2)
    return file


def _stage():
    file = Awd()
    scene = file.container("scene", type_number=21, properties={4: False})
    sun = file.light("sun", 2, properties={21: 1.0, 3: 0xFFEEDD, 9: Property("u1", 3)})
    bulb = file.light("bulb", 1, scene, moved(y=5), properties={2: 50.0})
    file.light_picker("lights", [sun, bulb])
    file.command(1, {1: sun}, file.placement("sun", scene, turned("x", 90)))
    file.mesh("box", box := file.primitive("box", 2))
    file.command(2, {1: box + 1, 2: scene})
    for lens in (5001, 5002, 5003):
        file.camera(str(lens), lens, {101: 45.0}, properties={101: 1.0, 102: 99.0})
    file.projector("slide", file.texture("slide", "textures/a%20b.png"), 1.5, 30)
    file.skybox("sky", file.cube_texture("sky", [PNG[:8]] * 6))
    return file


def _materials():
    file = Awd()
    image, atf = file.texture("image", PNG), file.texture("atf", b"ATF\0\0\0")
    light = file.light("light", 2)
    soft = file.shadow_method("soft", light, 1103, {201: 9})
    near = file.shadow_method("near", light, 1002, {1: soft})
    effects = [
        file.effect_method("matrix", 401, {101: np.arange(20)}),
        file.effect_method("tint", 402, {102: 0.5}, [attribute("by", 31, b"me")]),
        file.effect_method("glow", 404, {1: image, 401: Property("u1", 1)}),
        file.effect_method("mask", 407, {1: image, 701: True}),
    ]
    methods = [(998, {1: near}), *((999, {1: each}) for each in effects)]
    methods += [(54, {1: image}), (152, {1: atf}), (411, {102: 5.0}), (7777, {1: b"?"})]
    file.material("all", {2: image, 21: image, 7: True, 19: 10.0}, methods)
    file.material("cut", {3: image, 4: Property("u1", 1), 12: 0.25, 18: 0.0})
    file.material("add", {9: Property("u1", 1)})
    return file


def _animators():
    file = Awd()
    plain = file.material("plain", {2: file.texture("image", "image.png")})
    mesh = file.mesh("arm", file.geometry("arm", weighted_triangle()), [plain])
    clips = file.animation_set("set", [bend_clip(file)], properties={1: Property("u2", 2)})
    file.pose("spare", [None, moved(y=2)])
    file.skeleton_clip("grow", [(file.pose("big", [np.diag([2, 2, 2, 1]), None]), 40)])
    file.animator("bones", 1, clips, [mesh], file.skeleton("arm", ARM), has_count=False)
    scroll = file.uv_clip("scroll", [([1, 0, 0, 1, 0, 0], 100), ([1, 0, 0, 1, 1, 0], 100)])
    file.animator("uvs", 3, file.animation_set("uvs", [scroll]), [mesh])
    return file


def _vertex_clips():
    file = Awd()
    geometry = file.geometry("flag", triangle(normals=NORMALS))
    mesh = file.mesh("flag", geometry)
    frames = [(100, [POSITIONS]), (100, [POSITIONS + 1])]
    file.vertex_clip("wave", geometry, frames, properties={2: True})
    file.vertex_clip("pose", mesh, frames[:1], is_pose=True)
    file.vertex_clip("lost", 0, frames)
    tail = {4: False, 5: Property("u2", 1), 6: Property("u4", [2])}
    file.vertex_clip("tail", geometry, [(40, [POSITIONS[:1]])], properties=tail)
    streams = [([1], "u4"), ([1, 2, 3], "f8"), ([0, 1], "f4"), ([0, 1, 0], "f4")]
    data = b"".join(blob(file.numbers(*stream)) for stream in streams)
    file.vertex_clip("sparse", geometry, [(40, 2, [data])], (3, 2, 4, 6), {7: True})
    return file


def _extensions():
    file = Awd()
    file.namespace(1, "urn:game")
    numbers = [attribute(str(kind), kind, bytes(48), kind % 3) for kind in (1, 5, 7, 8, 42, 46, 99)]
    others = [attribute("on", 21, b"\1"), attribute("self", 23, b"\2\0\0\0")]
    file.container("node", properties={77: b"?"}, attributes=numbers + others)
    file.add(1, b"user data", namespace=1)
    file.add(44, b"sound", block_id=0)
    file.add(255, blob(b"\2\0\3\0\0\0\3\0old"), blob(b""), block_id=0)
    file.material("quirk", b"\x0b\0\0\0\0\0\1")
    file.skeleton_clip("alone", [(file.pose("pose", [moved()]), 40)])
    file.uv_clip("alone", [([1, 0, 0, 1, 0, 0], 100)])
    return file


def seeds():
    """The files, by name."""
    files = {
        "geometry": _geometry(),
        "primitives": _primitives(),
        "stage": _stage(),
        "materials": _materials(),
        "animators": _animators(),
        "vertex_clips": _vertex_clips(),
        "extensions": _extensions(),
        "2.0": character(version=(2, 0)),
        "early": character(early=True),
        "wide": character(wide=7),
    }
    encoded = {name: file.encode() for name, file in files.items()}
    for method in ("zlib", "lzma", "draft-lzma"):
        encoded[method] = character().encode(method)
    for method in ("zlib", "lzma"):
        encoded[f"block-{method}"] = character(block_compression=method).encode(flags=STREAMING)
        encoded[f"streaming-{method}"] = character().encode(method, STREAMING)
    encoded["darkorbit"] = character(version=b"d\1").encode("zlib")
    return encoded
