import sys
from dataclasses import replace

import numpy as np
import pytest

import shapeio
from shapeio import (
    Animation,
    Axes,
    Camera,
    Channel,
    Image,
    Layer,
    Light,
    Lod,
    Material,
    Mesh,
    Morph,
    MorphTarget,
    Node,
    Scene,
    Skin,
    Texture,
)
from tests.builders.scenes import (
    BLUE,
    GREEN,
    RED,
    floats,
    image,
    mirrored_rig,
    moved,
    quarters,
    square,
    square_scene,
    textured_scene,
)
from tests.gltf_reader import Glb
from tests.tools import gltf_errors

pytestmark = pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")

SHEAR = np.array([[1, 0.5, 0, 1], [0, 2, 0.3, 2], [0.2, 0, 1, 3], [0, 0, 0, 1]])
MIRROR = np.diag([-1.0, 1, 1, 1])
TURNS = floats([[0, 0, 0, 1], [0, 0, -0.8, -0.6], [0.6, 0, 0, 0.8]])
TIMES = floats([0, 1, 2])


@pytest.fixture(scope="module")
def written():
    """Every file of this module goes through the Khronos validator, in one run at the end."""
    paths = []
    yield paths
    assert gltf_errors(*paths) == []


@pytest.fixture
def saved(tmp_path, written):
    def save(scene, **options):
        written.append(tmp_path / f"{len(written)}.glb")
        losses = scene.save(written[-1], **options)
        glb = Glb(written[-1])
        glb.losses = "\n".join(losses)
        return glb

    return save


def corners(glb, scene, clip, time):
    flat = scene.converted("Y").flatten(animation=clip, time=time)
    return glb.corners(clip, time), flat.positions[flat.triangles]


def assert_same_faces(glb, scene, clip=None, time=0.0, tolerance=1e-4):
    found, wanted = corners(glb, scene, clip, time)
    assert np.allclose(found.mean(axis=1), wanted.mean(axis=1), atol=tolerance)
    normals = [np.cross(c[:, 1] - c[:, 0], c[:, 2] - c[:, 0]) for c in (found, wanted)]
    assert np.allclose(*normals, atol=10 * tolerance)


def animated(scene, *channels, duration=2):
    scene.animations.append(Animation("clip", duration, channels=list(channels)))
    return scene


def skinned(joints, weights, skin_joints=range(6), matrix=SHEAR):
    bones = [Node(f"bone {i}", matrix=moved(i, i * i, -i)) for i in range(6)]
    binds = floats([moved(z=i) for i in range(len(skin_joints))])
    scene = Scene(
        nodes=[*bones, Node("body", mesh=0, skin=0, matrix=matrix)],
        meshes=[square(joints=np.uint8(joints), weights=floats(weights))],
        skins=[Skin("rig", list(skin_joints), binds)],
    )
    return animated(scene, Channel("rotation", 1, TIMES, TURNS))


def test_the_validator_notices_a_broken_file(tmp_path):
    square_scene().save(tmp_path / "a.glb")
    broken = (tmp_path / "a.glb").read_bytes().replace(b'"mesh":0', b'"mesh":7')
    (tmp_path / "a.glb").write_bytes(broken)
    assert "Unresolved reference" in gltf_errors(tmp_path / "a.glb")[0]


@pytest.mark.parametrize("axes", [Axes(), Axes("Z", "right", "cw"), Axes("Y", "left", "cw")])
@pytest.mark.parametrize(
    "matrix",
    [moved(1, 2, 3), SHEAR, MIRROR, SHEAR @ MIRROR, SHEAR * [1, 1, 0, 1], np.diag([0.0, 0, 0, 1])],
)
def test_any_matrix_keeps_the_shape(saved, axes, matrix):
    scene = square_scene()
    scene.axes, scene.nodes = axes, [Node(matrix=matrix, mesh=0), Node(parent=0, mesh=0)]
    assert_same_faces(saved(scene), scene)


def test_names_hierarchy_and_instances_are_kept(saved):
    scene = square_scene(Material("red"))
    scene.materials.append(Material("blue"))
    scene.nodes += [Node("ü", parent=0, mesh=0), Node("other", parent=0, mesh=0, materials=[1])]
    glb = saved(scene)
    assert glb["nodes"] == [
        {"name": "square", "children": [1, 2], "mesh": 0},
        {"name": "ü", "mesh": 0},
        {"name": "other", "mesh": 1},
    ]
    first, second = (mesh["primitives"][0] for mesh in glb["meshes"])
    assert second == first | {"material": 1}
    assert [material["name"] for material in glb["materials"]] == ["red", "blue"]
    assert glb.losses == ""


def test_one_lod_is_written_and_the_rest_is_a_warning(saved, tmp_path):
    scene = square_scene()
    scene.lods = [Lod("near"), Lod("far")]
    scene.nodes = [Node("a", mesh=0, lod=0), Node("b", mesh=0, lod=1)]
    assert saved(scene, lod=1)["nodes"] == [{"name": "b", "mesh": 0}]
    with pytest.warns(shapeio.ExportWarning, match="only one LOD is written, without: 'far'"):
        scene.save(tmp_path / "a.glb")


@pytest.mark.parametrize("interpolation", ["linear", "step", "hermite"])
@pytest.mark.parametrize("times", [[0, 1, 2], [-1, 1, 1], [0.5, 0.5, 0.5]])
def test_clips_match_flatten(saved, interpolation, times):
    scene = square_scene()
    scene.nodes[0].matrix = SHEAR
    keys = {"rotation": TURNS, "translation": TURNS[:, :3]}
    for path, values in keys.items():
        animated(scene, Channel(path, 0, floats(times), values, interpolation), duration=3)
    glb = saved(scene)
    assert glb.array(glb["animations"][0]["samplers"][0]["input"]).max() == 3
    for clip in range(2):
        for time in 0, 0.3, 0.9, 1, 1.7, 3:
            assert_same_faces(glb, scene, clip, time, 0.02 if interpolation == "hermite" else 1e-4)


def test_morphs_with_keys_of_their_own_match_flatten(saved):
    scene = square_scene()
    vertices = scene.meshes[0].primitives[0].vertices
    vertices.targets = [
        MorphTarget(vertices.positions * k, uvs=vertices.uv_sets[0] * k) for k in (2, 3)
    ]
    vertices.targets.append(MorphTarget())
    scene.meshes[0].morphs = [Morph("big", 0.5), Morph("bigger"), Morph("idle")]
    first = Channel("weight", 0, TIMES, floats([0, 1, 0]), "step")
    glb = saved(animated(scene, first, Channel("weight", 0, TIMES / 3, TIMES, morph=1)))
    assert glb["meshes"][0]["extras"]["targetNames"] == ["big", "bigger", "idle"]
    assert_same_faces(glb, scene)
    for time in 0.2, 0.9, 1.5:
        assert_same_faces(glb, scene, 0, time)


@pytest.mark.parametrize(
    "scene",
    [
        skinned([range(6)] * 4, np.arange(24).reshape(4, 6)),
        skinned([[1, 1, 2]] * 4, [[1, 2, 3]] * 4),
        skinned([[1]] * 4, [[1], [0], [1], [0]]),
        skinned([[0, 1]] * 4, [[1, 1]] * 4, skin_joints=[1, 1]),
        skinned([[1]] * 4, [[1]] * 4, matrix=MIRROR),
    ],
    ids=["six weights", "repeated joint", "no weight", "repeated node", "mirrored node"],
)
def test_skins_match_flatten(saved, scene):
    glb = saved(scene)
    assert_same_faces(glb, scene)
    assert_same_faces(glb, scene, 0, 0.4)


def test_mirrored_skin_still_faces_outward(saved):
    scene = skinned([[0]] * 4, [[1]] * 4)
    scene.nodes[0].matrix = MIRROR
    assert_same_faces(saved(scene), scene)


@pytest.mark.parametrize("path", ["translation", "rotation", "scale"])
@pytest.mark.parametrize("target", range(4))
def test_mirrored_joints_are_turned_around_and_nothing_moves(saved, path, target):
    scene = mirrored_rig()
    values = TURNS if path == "rotation" else TURNS[:, :3] + 1
    glb = saved(animated(scene, Channel(path, target, TIMES, values)))
    binds = glb.array(glb["skins"][0]["inverseBindMatrices"]).reshape(-1, 4, 4)
    assert (np.linalg.det(binds) > 0).all()
    for clip in None, 0:
        assert np.allclose(*(c.mean(axis=1) for c in corners(glb, scene, clip, 0.7)), atol=1e-4)


def test_values_that_gltf_forbids_are_repaired_or_named(saved):
    nans = np.full((4, 4), np.nan, np.float32)
    scene = skinned([[0, 1]] * 4, [[np.nan, -1]] * 4)
    vertices = scene.meshes[0].primitives[0].vertices
    vertices.normals, vertices.colors, vertices.uv_sets = nans[:, :3], nans, [nans[:, :2]]
    vertices.tangents = floats([[2, 0, 0], [0, 0, 0]] * 2)
    vertices.positions[3] = np.inf
    scene.meshes.append(Mesh("void"))
    scene.nodes.append(Node(mesh=1, matrix=nans))
    animated(scene, Channel("scale", None, TIMES, TURNS), Channel("visibility", 0, TIMES, TIMES))
    glb = saved(scene)
    attributes = glb["meshes"][0]["primitives"][0]["attributes"]
    assert len(glb.corners()) == 1
    assert glb.array(attributes["NORMAL"])[1].tolist() == [0, 0, 1]
    for loss in "corners", "weights", "'void'", "another file", "visibility", "move nothing":
        assert loss in glb.losses


def test_empty_scene(saved):
    assert saved(Scene())["scenes"] == [{"name": "scene"}]


@pytest.mark.parametrize("tangent", [[1, 0, 0], [1, 0, 0, -1]])
def test_bitangent_points_up_the_image(saved, tangent):
    glb = saved(square_scene(normals=floats([[0, 0, 1]] * 4), tangents=floats([tangent] * 4)))
    written = glb.array(glb["meshes"][0]["primitives"][0]["attributes"]["TANGENT"])
    assert written.tolist() == [[1, 0, 0, 1]] * 4


def test_vertex_colors_become_linear_and_tint_only_on_request(saved):
    scene = square_scene(Material(), colors=np.uint8([[188, 0, 255]] * 4))
    assert "COLOR_0" not in saved(scene)["meshes"][0]["primitives"][0]["attributes"]
    scene.materials[0].vertex_colors = True
    glb = saved(scene)
    colors = glb.array(glb["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"]) / 65535
    assert np.allclose(colors, [0.5, 0, 1, 1], atol=0.01)


def base_texture(glb):
    return glb["materials"][0]["pbrMetallicRoughness"].get("baseColorTexture")


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_png_and_jpeg_are_copied_even_without_pillow(saved, kind, monkeypatch):
    scene = textured_scene(quarters(kind))
    monkeypatch.setitem(sys.modules, "PIL.Image", None)
    glb = saved(scene)
    assert glb.image_file(base_texture(glb)) == scene.images[0].data


def test_other_images_become_png_or_name_the_missing_extra(saved, monkeypatch):
    scene = textured_scene(quarters("TGA"), uv_transform=(0, -2, 3, 0, 4, 5))
    scene.meshes[0].primitives[0].uv_sets.clear()
    glb = saved(scene)
    assert np.array_equal(glb.pixels(base_texture(glb)), scene.images[0].pixels())
    transform = base_texture(glb)["extensions"]["KHR_texture_transform"]
    assert transform == {"offset": [4, 5], "rotation": np.pi / 2, "scale": [2, 3]}
    monkeypatch.setitem(sys.modules, "PIL.Image", None)
    assert "shapeio3d[images]" in saved(scene).losses


@pytest.mark.parametrize("data", [None, b"text", quarters().data[:60]])
def test_image_that_fails_is_a_warning(saved, data):
    glb = saved(textured_scene(Image(path="paint.png", data=data)))
    assert base_texture(glb) is None
    assert "textures are left out" in glb.losses
    assert "'paint.png'" in glb.losses


def test_single_channels_are_packed_as_gltf_wants(saved):
    scene = textured_scene(alpha_mode="clip", emissive=(4, 2, 0))
    scene.images.append(image([[(10, 20, 30, 40)]]))
    slots = {"opacity": "a", "roughness": "r", "metallic": "g", "occlusion": "b", "normal": "r"}
    scene.materials[0].textures |= {slot: Texture(1, channel=c) for slot, c in slots.items()}
    glb = saved(scene)
    (material,) = glb["materials"]
    textures = material | material["pbrMetallicRoughness"]
    assert glb.pixels(textures["baseColorTexture"])[0, 0].tolist() == [255, 0, 0, 40]
    assert glb.pixels(textures["metallicRoughnessTexture"])[0, 0, 1:3].tolist() == [10, 20]
    assert glb.pixels(textures["occlusionTexture"])[0, 0, 0] == 30
    assert glb.pixels(textures["normalTexture"])[0, 0, :3].tolist() == [10, 20, 30]
    assert (material["alphaMode"], material["emissiveFactor"]) == ("MASK", [1, 0.5, 0])


def test_layers_and_shadow_are_approximated(saved):
    scene = textured_scene()
    scene.images += [image([[BLUE]]), image([[GREEN]])]
    mask = Texture(0, uv_set=1, repeat=False)
    scene.materials[0].textures = {"base_color": Texture(1), "shadow": replace(mask, channel="g")}
    scene.materials[0].layers = [Layer(Texture(2), mask)]
    glb = saved(scene)
    assert base_texture(glb)["texCoord"] == 1
    assert np.array_equal(glb.pixels(base_texture(glb))[0, [0, -1]], [GREEN, BLUE])
    shadow = glb.pixels(glb["materials"][0]["occlusionTexture"])
    assert shadow[0, [0, -1], 0].tolist() == [255, 0]
    assert "average colours" in glb.losses


def test_opacity_on_another_uv_set_keeps_its_outline(saved):
    scene = textured_scene(alpha_mode="blend")
    scene.materials[0].textures["opacity"] = Texture(0, uv_set=1)
    glb = saved(scene)
    assert base_texture(glb)["texCoord"] == 1
    assert np.allclose(glb.pixels(base_texture(glb))[0, 0], [128, 128, 128, 255], atol=1)
    assert glb.pixels(base_texture(glb))[0, -1, 3] == 0
    assert "averaged" in glb.losses


def test_black_is_clear_in_an_additive_material(saved):
    glb = saved(textured_scene(image([[RED, (0, 0, 0, 255)]]), alpha_mode="add"))
    assert glb.pixels(base_texture(glb))[0, :, 3].tolist() == [255, 0]


def test_lights_and_cameras_keep_their_aim(saved):
    scene = Scene(
        axes=Axes("Y", "left"),
        nodes=[Node(light=0, camera=0), Node(light=1, camera=1), Node(light=2)],
        lights=[
            Light(kind="directional", direction=(0, -1, 0)),
            Light(range=5),
            Light(kind="ambient"),
        ],
        cameras=[Camera(direction=(1, 0, 1), fov=1), Camera(kind="orthographic", near=0, far=0)],
    )
    glb = saved(scene)
    aims = {index: -world[:3, 2] for index, world in glb.world_matrices().items()}
    lights = glb["extensions"]["KHR_lights_punctual"]["lights"]
    (sun,) = [i for i, node in enumerate(glb["nodes"]) if "'light': 0" in str(node)]
    (eye,) = [i for i, node in enumerate(glb["nodes"]) if node.get("camera") == 0]
    assert np.allclose([aims[sun], aims[eye] * 2**0.5], [[0, -1, 0], [1, 0, -1]], atol=1e-6)
    assert [light["type"] for light in lights] == ["directional", "point"]
    assert glb["cameras"][0]["perspective"]["yfov"] == 1
    assert "ambient" in glb.losses
