"""Materials, images, lights, cameras and the sky, judged by what Cycles renders."""

import struct
import sys

import bpy
import numpy as np
import pytest

import shapeio
from shapeio import Camera, Image, Layer, Light, Material, Node, Skybox, Texture
from tests.builders.dds import channel_block, color_block, dds
from tests.builders.scenes import image as picture
from tests.real_files import CASES, needs_cases

from .shapes import channel, clip, matrix, scene_of, square
from .support import build, go_to, render

RED, GREEN, BLUE, WHITE, BLACK = np.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1), (0, 0, 0)])
QUARTERS = np.array([[RED, GREEN], [BLUE, WHITE]])
BASE = {"base_color": Texture(0)}


def poster(material, *images, **attributes):
    meshes = [square(0, **attributes)]
    return scene_of(Node("it", mesh=0), meshes=meshes, materials=[material], images=list(images))


def blocks(rows):
    """An image with flat areas, where filtering changes nothing."""
    return picture(np.repeat(np.repeat(np.multiply(rows, 255), 8, axis=0), 8, axis=1))


def close_to(colors, tolerance=0.02):
    return pytest.approx(np.broadcast_to(colors, (2, 2, 3)), abs=tolerance)


def with_backdrop(scene, color):
    scene.materials.append(Material(base_color=(*color, 1), unlit=True))
    scene.nodes.append(Node(mesh=0, materials=[1], matrix=matrix((0, 0, -1))))
    return scene


def lit(scene, light, position=(0, 0, 0)):
    scene.lights.append(light)
    scene.nodes.append(Node("lamp", light=0, matrix=matrix(position)))
    return scene


def test_an_embedded_texture_is_upright_and_stays_in_the_saved_file(tmp_path):
    build(poster(Material(unlit=True, textures=BASE), blocks(QUARTERS)))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "poster.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "poster.blend"))
    assert render(tmp_path) == close_to(QUARTERS)


def test_a_pvr_texture_is_decoded_and_packed(tmp_path):
    pixels = blocks(QUARTERS).pixels().tobytes()
    masks = (0xFF, 0xFF00, 0xFF0000, 0xFF000000)
    header = struct.pack("<11I4sI", 52, 16, 16, 0, 0x8012, len(pixels), 32, *masks, b"PVR!", 1)
    build(poster(Material(unlit=True, textures=BASE), Image("sky", data=header + pixels)))
    assert bpy.data.images["sky"].packed_file
    assert render(tmp_path) == close_to(QUARTERS)


def test_a_missing_texture_is_neutral_until_it_is_found(tmp_path):
    build(poster(Material(unlit=True, textures=BASE), Image(path="art\\wall.png")))
    assert render(tmp_path) == close_to(0.6)
    (tmp_path / "wall.png").write_bytes(blocks(QUARTERS).data)
    bpy.ops.file.find_missing_files(directory=str(tmp_path))
    bpy.data.images["wall.png"].reload()
    assert render(tmp_path) == close_to(QUARTERS)


@pytest.mark.parametrize("path", ["/a/b.png", "..\\..\\a\\b.png", "\\\\a\\b.png"])
def test_the_path_of_a_missing_texture_stays_below_the_blend_file(path):
    build(poster(Material(textures=BASE), Image(path=path)))
    assert bpy.data.images["b.png"].filepath == "//a/b.png"


def test_a_texture_that_cannot_be_decoded_is_a_warning(tmp_path):
    (warning,) = build(poster(Material(unlit=True, textures=BASE), Image("junk", data=b"junk")))
    assert "'junk' could not be read" in warning
    assert render(tmp_path) == close_to(0.6)


def test_materials_that_differ_only_in_their_images_show_their_own(tmp_path):
    places = [(-0.5, 0.5, 0), (0.5, 0.5, 0), (-0.5, -0.5, 0), (0.5, -0.5, 0)]
    nodes = [
        Node(mesh=0, materials=[index], matrix=matrix(place, scale=(0.5, 0.5, 1)))
        for index, place in enumerate(places)
    ]
    materials = [Material(unlit=True, textures={"base_color": Texture(i)}) for i in range(4)]
    images = [blocks([[color]]) for color in QUARTERS.reshape(4, 3)]
    build(scene_of(*nodes, meshes=[square()], materials=materials, images=images))
    assert render(tmp_path) == close_to(QUARTERS)


def test_a_texture_on_disk_is_linked(tmp_path):
    (path := tmp_path / "wäll.dds").write_bytes(blocks(QUARTERS).data)
    build(poster(Material(unlit=True, textures=BASE), Image(location=shapeio.Location(str(path)))))
    assert not bpy.data.images["wäll.dds"].packed_file
    assert render(tmp_path) == close_to(QUARTERS)


def test_alternative_textures_are_kept():
    images = [Image(path=f"{name}.png") for name in ("blue", "green")]
    build(poster(Material(textures=BASE, variants=[1]), *images))
    assert bpy.data.images["green.png"].users == 1


def test_layers_tint_and_shadow_make_the_ground(tmp_path):
    masks = blocks([[BLACK, RED], [GREEN, BLUE]])
    material = Material(
        unlit=True,
        vertex_colors=True,
        textures={**BASE, "shadow": Texture(3, uv_set=1, channel="b")},
        layers=[Layer(Texture(1), Texture(3, 1)), Layer(Texture(2), Texture(3, 1, channel="g"))],
    )
    uvs = square().primitives[0].uvs
    images = [blocks([[color]]) for color in (RED, GREEN, BLUE)]
    tint = np.full((4, 3), 188, np.uint8)
    build(poster(material, *images, masks, uv_sets=[uvs * 0, uvs], colors=tint))
    assert render(tmp_path) == close_to(np.array([[RED, GREEN], [BLUE, BLACK]]) / 2)


def test_a_detail_texture_overlays_the_color_at_its_own_scale(tmp_path):
    detail = shapeio.DetailTexture(0, scale=3, strength=0.5)
    material = Material(unlit=True, textures={"base_color": Texture(1), "detail": detail})
    build(poster(material, blocks([[BLACK, WHITE]]), picture([[(137, 137, 137)]])))
    assert render(tmp_path) == close_to([[WHITE * 0.375, WHITE * 0.125]])


def test_vertex_colors_that_a_mesh_lacks_are_white(tmp_path):
    build(poster(Material(unlit=True, vertex_colors=True, base_color=(0, 1, 0, 1))))
    assert render(tmp_path) == close_to(GREEN)


@pytest.mark.parametrize(
    ("mode", "thin", "thick"),
    [
        ("opaque", RED, RED),
        ("clip", BLUE, RED),
        ("blend", (0.2, 0, 0.8), (0.8, 0, 0.2)),
        ("add", (0.2, 0, 1), (0.8, 0, 1)),
    ],
)
def test_alpha_modes(tmp_path, mode, thin, thick):
    material = Material(unlit=True, alpha_mode=mode, textures=BASE)
    build(with_backdrop(poster(material, blocks([[(*RED, 0.2), (*RED, 0.8)]])), BLUE))
    assert render(tmp_path, samples=64) == close_to([thin, thick], 0.05)


def test_a_fade_blends_its_object(tmp_path):
    scene = with_backdrop(poster(Material(unlit=True, base_color=(*RED, 1))), BLUE)
    scene.animations.append(clip("fade", channel("visibility", 0, [0, 1], [0, 1])))
    build(scene)
    assert bpy.data.objects["it"].hide_render
    go_to(0.25)
    assert render(tmp_path, samples=64) == close_to((0.25, 0, 0.75), 0.05)


@pytest.mark.parametrize(
    ("transform", "expected"),
    [((1, 0, 0, 1, 0.5, 0), QUARTERS[:, ::-1]), ((0, 1, -1, 0, 1, 0), np.rot90(QUARTERS, -1))],
)
def test_uv_animation(tmp_path, transform, expected):
    scene = poster(Material(unlit=True, textures=BASE), blocks(QUARTERS))
    keys = channel("uv_transform", 0, [0, 1], [(1, 0, 0, 1, 0, 0), transform])
    scene.animations.append(clip("scroll", keys))
    build(scene)
    assert render(tmp_path) == close_to(QUARTERS)
    go_to(1)
    assert render(tmp_path) == close_to(expected)


def test_factors_and_maps_reach_the_principled_shader():
    maps = {"metallic": Texture(0, channel="b"), "emissive": Texture(0)}
    material = Material("m", metallic=1, roughness=0.25, emissive=(1, 1, 1), textures=maps)
    build(poster(material, blocks(QUARTERS)))
    made = bpy.data.materials["m"]
    (inputs,) = [node.inputs for node in made.node_tree.nodes if node.type == "BSDF_PRINCIPLED"]
    assert inputs["Roughness"].default_value == 0.25
    assert inputs["Metallic"].links[0].from_socket.name == "Blue"
    assert inputs["Emission Color"].links[0].from_node.image.colorspace_settings.name == "sRGB"
    assert sorted(image.colorspace_settings.is_data for image in bpy.data.images) == [False, True]
    assert made.use_backface_culling


def shown_normal(folder, image):
    """The shading normal, by way of a colour, on a square whose u and v run along x and y."""
    build(poster(Material(textures={"normal": Texture(0)}), image))
    tree = bpy.data.materials[0].node_tree
    shift = tree.nodes.new("ShaderNodeVectorMath")
    shift.inputs[1].default_value = 1, 1, 1
    tree.links.new(tree.nodes["Normal Map"].outputs[0], shift.inputs[0])
    tree.links.new(shift.outputs[0], tree.nodes["Material Output"].inputs[0])
    return render(folder) - 1


NORMAL_MAPS = {
    "png": picture([[(204, 128, 230)]]).data,
    "ATI2 has y first": dds(channel_block(128) + channel_block(204), b"ATI2"),
    "BC5U": dds(channel_block(204) + channel_block(128), b"BC5U"),
    "BC5S": dds(channel_block(76) + channel_block(0), b"BC5S"),
    "typeless BC5": dds(channel_block(204) + channel_block(128), 82),
    "two bytes": dds(bytes([204, 128] * 16), 49),
    "DXT5nm": dds(channel_block(204) + color_block(255, 128, 0), b"DXT5"),
}


@pytest.mark.parametrize("data", NORMAL_MAPS.values(), ids=NORMAL_MAPS)
def test_each_layout_of_a_normal_map_gives_the_same_normal(tmp_path, data):
    assert shown_normal(tmp_path, Image(data=data)) == close_to((0.6, 0, 0.8), 0.03)


@needs_cases
@pytest.mark.parametrize("name", ["ATI2", "BC5U", "DX10-BC5", "DXT5nm"])
def test_the_normal_maps_among_the_cases(tmp_path, name):
    image = Image(location=shapeio.Location(str(CASES / f"normals/{name}.dds")))
    assert shown_normal(tmp_path, image) == close_to((0.6, 0, 0.8), 0.03)


def test_green_in_a_normal_map_tilts_the_surface_up_the_image(tmp_path):
    assert shown_normal(tmp_path, picture([[(128, 204, 230)]])) == close_to((0, 0.6, 0.8))


RED_BLOCK, OPAQUE_BLOCK = color_block(255, 0, 0), channel_block(255)
DDS_KINDS = [
    *((code, RED_BLOCK, RED) for code in (b"DXT1", 70, 71, 72)),
    *((code, b"\xff" * 8 + RED_BLOCK, RED) for code in (b"DXT2", b"DXT3", 73, 74, 75)),
    *((code, OPAQUE_BLOCK + RED_BLOCK, RED) for code in (b"DXT4", b"DXT5", 76, 77, 78)),
    *((code, OPAQUE_BLOCK, WHITE) for code in (b"ATI1", b"BC4U", 79, 80)),
    *((code, b"\xff\0\0\xff" * 16, RED) for code in (27, 28, 29)),
    *((code, b"\xff\0\0\xff" * 16, BLUE) for code in (87, 88, 90, 91, 92, 93)),
    *((code, b"\xff" * 16, WHITE) for code in (60, 61)),
    *((code, b"\xc0" + b"\xff" * 15, WHITE) for code in (97, 98, 99)),  # mode 6 of BC7
]


@pytest.mark.parametrize(("code", "body", "color"), DDS_KINDS, ids=[str(k[0]) for k in DDS_KINDS])
def test_each_kind_of_dds_shows_without_pillow(monkeypatch, code, body, color):
    monkeypatch.setitem(sys.modules, "PIL", None)
    assert not build(poster(Material(textures=BASE), Image(data=dds(body, code))))
    assert bpy.data.images[0].pixels[:4] == pytest.approx((*color, 1), abs=0.02)


def test_a_dds_that_is_cut_short_is_a_warning():
    (warning,) = build(poster(Material(textures=BASE), Image(data=dds(RED_BLOCK[:5], b"DXT1"))))
    assert "truncated" in warning


def test_an_emissive_map_of_linear_numbers_is_not_decoded_as_srgb(tmp_path):
    glow = blocks([[(0.5, 0.5, 0.5)]])
    glow.extras["color_space"] = "linear"
    material = Material(
        base_color=(0, 0, 0, 1), emissive=(1, 1, 1), textures={"emissive": Texture(0)}
    )
    build(poster(material, glow))
    assert render(tmp_path) == close_to(0.5)


def test_a_spot_light_lights_only_its_cone(tmp_path):
    spot = Light(kind="spot", direction=(0.5, 0.5, -5), cone=(0.15, 0.2))
    build(lit(poster(Material()), spot, (0, 0, 5)))
    assert render(tmp_path, samples=4) == close_to([[BLACK, WHITE], [BLACK, BLACK]], 0.1)


@pytest.mark.parametrize("kind", ["point", "directional", "ambient"])
def test_a_white_surface_shows_the_color_of_a_light(tmp_path, kind):
    build(lit(poster(Material()), Light(kind=kind, color=(1, 0.5, 0), intensity=0.5), (0, 0, 50)))
    assert render(tmp_path, samples=16) == close_to((0.5, 0.25, 0), 0.04)


def test_a_camera_looks_where_it_should(tmp_path):
    scene = poster(Material(unlit=True, textures=BASE), blocks(QUARTERS))
    scene.cameras.append(Camera(fov=np.pi / 2, direction=(0, 0, 1), up=(1, 0, 0)))
    scene.nodes.append(Node("eye", camera=0, matrix=matrix((0, 0, -1))))
    build(scene)
    assert render(tmp_path) == close_to([[WHITE, GREEN], [BLUE, RED]])


@pytest.mark.parametrize(
    ("face", "direction", "up"),
    [
        (0, (1, 0, 0), (0, 1, 0)),
        (1, (-1, 0, 0), (0, 1, 0)),
        (2, (0, 1, 0), (0, 0, -1)),
        (3, (0, -1, 0), (0, 0, 1)),
        (4, (0, 0, 1), (0, 1, 0)),
        (5, (0, 0, -1), (0, 1, 0)),
    ],
)
def test_each_face_of_a_left_handed_sky_box_is_seen_unmirrored(tmp_path, face, direction, up):
    scene = shapeio.Scene(
        axes=shapeio.Axes(handedness="left", front_face="cw"),
        nodes=[Node(camera=0)],
        cameras=[Camera(fov=np.pi / 2, direction=direction, up=up)],
        images=[blocks([[BLACK]]), blocks(QUARTERS)],
        skyboxes=[Skybox(faces=[int(index == face) for index in range(6)])],
    )
    build(scene)
    assert render(tmp_path) == close_to(QUARTERS)
