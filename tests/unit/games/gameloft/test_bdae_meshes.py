"""Geometry, nodes and materials, in every layout."""

import gc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders import example_bdae
from tests.builders.bdae import (
    LAYOUTS,
    Geometry,
    Instance,
    Light,
    Material,
    Model,
    Node,
    Submesh,
    encode,
    encode_mesh,
    mesh,
)
from tests.builders.bdae.samples import CORNERS, TRIANGLE, showing
from tests.real_files import PROJECT

each_layout = pytest.mark.parametrize("layout", LAYOUTS)
QUARTER_ABOUT_Z = (0, 0, 0.5**0.5, 0.5**0.5)


def load_geometry(geometry, layout, **fields):
    node = showing("it", f"{geometry.name}-mesh")
    return shapeio.load(encode(Model([node], [geometry], **fields), layout))


def load_material(material, layout, images=("texture/a.tga", "texture/b.tga", "texture/c.tga")):
    scene = shapeio.load(encode(Model(materials=[material], images=list(images)), layout))
    return scene.materials[0]


@pytest.mark.parametrize(
    ("layout", "version", "bits"),
    [("779-32", "0,0,0,779", 32), ("779-64", "0,0,0,779", 64), ("946", "0,0,0,946", 64)],
)
def test_layouts_are_told_apart(layout, version, bits):
    scene = shapeio.load(encode_mesh(CORNERS, TRIANGLE, layout=layout))
    assert (scene.format, scene.version, scene.extras["pointer_bits"]) == ("bdae", version, bits)
    assert scene.axes == shapeio.Axes("Y", "right", "ccw", "top-left")
    assert scene.warnings == []


@each_layout
def test_attributes_are_views_that_outlive_the_scene(layout):
    widths = {"normal": 3, "uv1": 2, "tangent0": 3, "uv0": 2, "bitangent0": 3, "spare": 4}
    random = np.random.default_rng(1)
    stored = {name: random.random((3, width), np.float32) for name, width in widths.items()}
    stored["color"] = np.arange(12, dtype=np.uint8).reshape(3, 4)
    data = encode(Model(geometries=[mesh("a", CORNERS, TRIANGLE, **stored)]), layout)
    part = shapeio.load(data).meshes[0].primitives[0]
    gc.collect()

    extras = part.vertices.extras
    assert list(extras) == ["bitangent0", "attribute6"]
    for view, expected in [
        (part.positions, CORNERS),
        (part.triangles, TRIANGLE),
        (part.normals, stored["normal"]),
        (part.tangents, stored["tangent0"]),
        (part.colors, stored["color"]),
        *zip(part.uv_sets, [stored["uv0"], stored["uv1"]], strict=True),
        (extras["bitangent0"], stored["bitangent0"]),
        (extras["attribute6"], stored["spare"]),
    ]:
        assert_array_equal(view, expected)
        assert np.shares_memory(view, np.frombuffer(data, np.uint8))
        assert not view.flags.writeable


@each_layout
def test_integer_attributes_are_decoded_and_kept(layout):
    attributes = {
        "position": np.array([(-2, 0, 4), (2, 1, 0), (0, 0, -1)], np.int16),
        "normal": np.array([(127, 0, 0, 9), (0, -127, 0, 9), (0, 0, 127, 9)], np.int8),
        "uv0": np.array([(0, 65535), (4, 2), (8, 0)], np.uint16),
    }
    scaling = {"position": [(0.5, 2, 3), (10, 20, 30)], "uv0": [(0.25, 1, 0), (-1, 0, 0)]}
    scene = load_geometry(Geometry("a", attributes, [Submesh(TRIANGLE)], scaling), layout)
    part = scene.meshes[0].primitives[0]
    assert_array_equal(part.positions, [(9, 20, 42), (11, 22, 30), (10, 20, 27)])
    assert_allclose(part.normals, [(1, 0, 0), (0, -1, 0), (0, 0, 1)])
    assert_array_equal(part.uvs, [(-1, 65535), (0, 2), (1, 0)])
    for name, stored in attributes.items():
        assert_array_equal(part.vertices.extras[name], stored, strict=True)


@each_layout
def test_submeshes_share_vertices_unless_their_roles_differ(layout):
    uvs = np.arange(12, dtype=np.float32).reshape(6, 2)
    geometry = mesh("a", np.arange(18).reshape(6, 3), TRIANGLE, "red", uv0=uvs, other=-uvs)
    geometry.submeshes += [
        Submesh([(5, 3, 4)], "blue"),
        Submesh([(2, 3, 4)], "red", {"position": "position", "uv0": "other"}),
    ]
    scene = load_geometry(geometry, layout, materials=[Material("blue"), Material("red")])
    first, second, third = parts = scene.meshes[0].primitives
    assert [part.triangles.tolist() for part in parts] == [[[0, 1, 2]], [[5, 3, 4]], [[2, 3, 4]]]
    assert [part.material for part in parts] == [1, 0, 1]
    assert first.vertices is second.vertices
    assert_array_equal(third.uvs, -uvs)


@pytest.mark.parametrize("triangle", [(0, 1, 69999), (69997, 69999, 69998), (1, 2, 65536)])
def test_indices_reach_past_16_bits(triangle):
    scene = shapeio.load(encode_mesh(np.zeros((70000, 3)), [triangle], layout="946"))
    assert_array_equal(scene.meshes[0].primitives[0].triangles, [triangle])


@each_layout
def test_an_empty_mesh_loads(layout):
    flat = shapeio.load(encode_mesh([], [], layout=layout)).flatten()
    assert flat.positions.shape == flat.triangles.shape == (0, 3)


@each_layout
def test_instances_follow_the_hierarchy_and_a_pivot_counts_once(layout):
    pivot = showing("arm_PIVOT", "a-mesh", translation=(1, 0, 0))
    arm = Node("arm", (0, 0, 10), QUARTER_ABOUT_Z, (2, 2, 2), children=[pivot])
    geometries = [mesh("a", CORNERS, TRIANGLE), mesh("unused", CORNERS, TRIANGLE)]
    scene = shapeio.load(encode(Model([arm, showing("plain", "a-mesh")], geometries), layout))
    assert [(n.parent, n.mesh) for n in scene.nodes] == [(None, None), (0, 0), (None, 0)]
    expected = [(0, 4, 10), (-4, 2, 10), (0, 2, 16), *CORNERS]
    assert_allclose(scene.flatten().positions, expected, atol=1e-6)


@each_layout
def test_a_node_keeps_its_names_and_properties(layout):
    instances = [Instance("camera", "view"), Instance("light", "stripped")]
    stored = Node("hip", sid="Bone3", properties="a = 1\r\n", visible=False, instances=instances)
    (node,) = shapeio.load(encode(Model([stored]), layout)).nodes
    assert (node.name, node.id, node.visible) == ("hip", "hip-node", False)
    assert node.extras == {
        "sid": "Bone3",
        "user_properties": "a = 1\r\n",
        "camera": "view",
        "light": "stripped",
    }


@each_layout
def test_further_instances_of_a_node_become_its_children(layout):
    node = Node("both", (5, 0, 0), instances=[Instance("geometry", "a-mesh")] * 2)
    scene = shapeio.load(encode(Model([node], [mesh("a", CORNERS, TRIANGLE)]), layout))
    assert_array_equal(scene.flatten().positions, np.add(CORNERS * 2, (5, 0, 0)))


@each_layout
def test_a_binding_counts_only_where_the_submesh_names_no_known_material(layout):
    geometry = mesh("a", CORNERS, TRIANGLE, "red")
    geometry.submeshes.append(Submesh(TRIANGLE, "lost"))
    node = Node("it", instances=[Instance("geometry", "a-mesh", ("blue", "blue"))])
    scene = shapeio.load(
        encode(Model([node], [geometry], [Material("red"), Material("blue")]), layout)
    )
    assert scene.materials_of(scene.nodes[0]) == [0, 1]
    assert scene.meshes[0].primitives[1].extras == {"material": "lost"}


@each_layout
def test_splines_and_missing_targets_are_warnings(layout):
    nodes = [showing("rail", "path-mesh"), showing("ghost", "gone")]
    scene = shapeio.load(encode(Model(nodes, [Geometry("path", {}, [], kind=1)]), layout))
    assert scene.meshes == []
    assert scene.warnings == [
        "skipped geometry 'path-mesh', which is a spline",
        "node 'ghost' shows '#gone', which is not in the file",
    ]


@pytest.mark.parametrize("layout", ["779-32", "779-64"])
def test_lights(layout):
    lights = [Light("lamp", (0, 0, 0, 0), 1, kind=3), Light("sky", (255, 188, 0, 255), 1.5)]
    scene = shapeio.load(encode(Model([showing("a", "sky", "light")], lights=lights), layout))
    light = scene.lights[scene.nodes[0].light]
    assert (light.name, light.kind, light.intensity) == ("sky", "ambient", 1.5)
    assert_allclose(light.color, (1, 0.503, 0), atol=1e-3)
    assert scene.warnings == ["light 'lamp' is of unknown kind 3; made it a point light"]


@each_layout
@pytest.mark.parametrize(
    ("effect", "unlit", "alpha_mode", "double_sided"),
    [
        ("unlit_textured_solid", True, "opaque", False),
        ("unlit_textured_solid_2sides", True, "opaque", True),
        ("unlit_textured_trans_solid", True, "clip", True),
        ("unlit_textured_additive_blend", True, "add", False),
        ("ut_blend", True, "blend", False),
        ("lt_pal_normal_trans", False, "clip", False),
        ("ProfileCOMMON_blend_2sides", True, "opaque", False),
    ],
)
def test_render_state_follows_the_effect(layout, effect, unlit, alpha_mode, double_sided):
    it = load_material(Material("m", effect), layout)
    assert (it.unlit, it.alpha_mode, it.double_sided) == (unlit, alpha_mode, double_sided)


def test_a_generated_effect_blends_if_it_has_a_transparent_sampler():
    parameters = {"transparent-sampler": 1, "diffuse-sampler": 2}
    material = load_material(Material("m", "ProfileCOMMON_m", parameters), "779-32")
    assert (material.alpha_mode, material.textures["base_color"].image) == ("blend", 2)


@each_layout
def test_parameters(layout):
    samplers = {"texture": 2, "maskMap": None, "lightMap": 0, "normalMap": 1}
    parameters = samplers | {"alpharef": 0.25, "pan": (1, 2), "technique": "tech0"}
    material = load_material(Material("m", "trans", parameters), layout)
    slots = {slot: (texture.image, texture.uv_set) for slot, texture in material.textures.items()}
    assert slots == {"base_color": (2, 0), "normal": (1, 0), "light_map": (0, 1)}
    assert material.alpha_cutoff == 0.25
    kept = material.extras["parameters"]
    assert (kept["texture"], kept["maskMap"], kept["technique"]) == ({"image": 2}, None, "tech0")
    assert_array_equal(kept["pan"], (1, 2))


def test_a_sampler_outside_the_images_is_a_warning():
    scene = shapeio.load(encode(Model(materials=[Material("m", parameters={"texture": 4})])))
    assert scene.materials[0].textures == {}
    assert scene.warnings == ["material 'm' samples an image that the file lacks"]


def test_vertex_colours_tint_only_the_materials_that_have_them():
    colors = np.zeros((3, 4), np.uint8)
    geometries = [
        mesh("a", CORNERS, TRIANGLE, "baked", color=colors),
        mesh("b", CORNERS, TRIANGLE, "plain"),
    ]
    model = Model([showing("a", "a-mesh"), showing("b", "b-mesh")], geometries)
    model.materials = [Material("baked"), Material("plain")]
    assert [each.vertex_colors for each in shapeio.load(encode(model)).materials] == [True, False]


def test_collision_proxies_are_not_drawn():
    materials = [Material("proxy", parameters={"texture": 0})]
    geometry = mesh("a", CORNERS, TRIANGLE, "proxy")
    scene = load_geometry(geometry, "779-32", materials=materials, images=["texture/PHY_alpha.tga"])
    assert scene.nodes[0].role == "collision"
    assert len(scene.flatten().triangles) == 0


def test_the_example_is_what_its_builder_makes():
    assert (PROJECT / "examples" / "windmill.bdae").read_bytes() == example_bdae.build()
