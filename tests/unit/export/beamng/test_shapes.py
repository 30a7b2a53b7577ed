"""What the .cdae and .dae writers share."""

import pickle

import numpy as np
import pytest

import shapeio
from shapeio import Camera, Light, Lod, Material, Mesh, Node, Scene
from tests.builders import edits
from tests.builders.edits import SCENES, assert_same_faces, faces, named, objects, with_lods
from tests.builders.scenes import floats, moved


@pytest.mark.parametrize("name", SCENES)
def test_faces_stay_where_they_were_and_face_the_same_way(either, name):
    scene = SCENES[name]()
    before = pickle.dumps(scene)
    assert_same_faces(
        faces(either(scene).scene), faces(scene), columns=6 if name == "painted" else 8
    )
    assert pickle.dumps(scene) == before


def test_normals_follow_what_is_baked(either):
    scene = edits.transformed()
    for mesh in scene.meshes:
        mesh.primitives[0].vertices.normals = floats([[0.6, 0, 0.8]] * 4)
    found, wanted = (each.converted("Z").flatten() for each in (either(scene).scene, scene))
    assert_same_faces(*(np.hstack([flat.positions, flat.normals]) for flat in (found, wanted)))


def test_missing_normals_point_outward(either):
    flat = either(named("a")).scene.flatten()
    assert (np.einsum("ij,ij->i", flat.normals, flat.positions - [0.25, 0.5, 0.75]) > 0).all()


def test_lods_collision_and_imposters_come_back(either):
    scene = with_lods("wall", "roof")
    back, losses, _ = either(scene)
    assert losses == ""
    assert [(lod.kind, lod.size) for lod in back.lods] == [(x.kind, x.size) for x in scene.lods]
    assert objects(back) == objects(scene)
    assert edits.IMPOSTER.items() <= back.lods[2].extras.items()
    for index in 1, 4:
        assert_same_faces(faces(back, back.lods[index]), faces(scene, scene.lods[index]))


def test_saving_again_changes_nothing(either):
    once = either(either(with_lods("wall", "roof_2")).scene)
    assert either(once.scene).data == once.data


@pytest.mark.parametrize("options", [{"lod": 1}, {"layout": "flat"}, {"lod": 0, "layout": "lods"}])
def test_one_lod_becomes_the_only_detail(either, options):
    scene = either(with_lods("wall")).scene
    back, losses, data = either(scene, **options)
    assert [(lod.name, lod.size) for lod in back.lods] == [("detail2", 2)]
    assert [name for name, *_ in objects(back)] == ["wall"]
    assert_same_faces(faces(back), faces(scene, options.get("lod", 0)))
    assert "only one LOD" in losses
    assert "bbDetail10" in losses
    if back.format == "dae":
        assert (b"start01" in data) == (options.get("layout") == "lods")


def test_collision_alone_can_be_chosen(either):
    scene = with_lods("wall")
    assert objects(either(scene, lod=scene.lods[4]).scene) == [("Colmesh", -1, 4, ["plain"])]


def test_mesh_without_a_lod_is_in_every_visible_one(either):
    scene = with_lods("wall")
    scene.nodes.append(Node("post", matrix=moved(7), mesh=0))
    back = either(scene).scene
    assert [size for name, size, *_ in objects(back) if name == "post"] == [20, 100]
    assert_same_faces(faces(back, 1), faces(scene, 1))


def test_roles(either):
    scene = named("house", "hull", "cloud", "path", "engine_0")
    for node, role in zip(
        scene.nodes[1:], ["collision", "sky", "navigation", "marker"], strict=True
    ):
        node.role = role
    back, losses, _ = either(scene)
    assert [each[:2] for each in objects(back)] == [("Colmesh_hull", -1), ("house", 2)]
    assert "engine_0" in [node.name for node in back.nodes]
    assert all(f"{role} meshes are left out" in losses for role in ("sky", "navigation", "marker"))


def test_collision_that_the_game_would_ignore_is_reported(either):
    scene = with_lods("wall")
    scene.nodes[-1].name = "hull"
    assert "start with Col, not: 'hull'" in either(scene).losses


@pytest.mark.parametrize(("name", "lod"), [("LOSCol", "collision-1"), ("spare", "detail-1")])
def test_sight_blockers_and_merely_hidden_meshes_are_not_reported(either, name, lod):
    scene = with_lods("wall")
    scene.nodes[-1].name, scene.lods[4].name = name, lod
    assert either(scene).losses == ""


def test_instances_with_other_materials_keep_them(either):
    scene = named("a", "b", "c", materials=[Material("red"), Material("blue")])
    for node, material in zip(scene.nodes, [0, 0, 1], strict=True):
        node.materials = [material]
    assert [each[3] for each in objects(either(scene).scene)] == [["red"], ["red"], ["blue"]]


@pytest.mark.parametrize("kind", ["u1", "u2"])
def test_small_indices_stay_the_same(either, kind):
    scene = named("a")
    wanted = either(scene).data
    part = scene.meshes[0].primitives[0]
    part.triangles = part.triangles.astype(kind)
    assert either(scene).data == wanted


def test_mesh_with_no_face_at_any_place_is_left_out(either):
    scene = named("a")
    scene.meshes[0].primitives[0].vertices.positions = np.full((4, 3), np.nan)
    back, losses, _ = either(scene)
    assert back.meshes == []
    assert "meshes without faces are left out: 'a'" in losses


def test_sizes_are_made_whole_and_distinct_in_their_order(either):
    scene = named("a", "b", "c", "Col1", "Col2", "d")
    scene.lods = [Lod("x", size=7.6), Lod("y"), Lod("z"), *[Lod("c", "collision") for _ in "12"]]
    scene.lods.append(Lod("picture", "imposter", 4))
    for index, node in enumerate(scene.nodes):
        node.lod = index
    back, losses, _ = either(scene)
    sizes = {name: size for name, size, *_ in objects(back)}
    assert sizes == {"a": 8, "b": 1, "c": 0, "Col1": -1, "Col2": -2}
    assert "LOD sizes" in losses
    assert "an imposter cannot have meshes: 'd'" in losses


def test_repeated_and_missing_names(either):
    scene = named("tree", "Tree", "treeB", "", "")
    scene.meshes.append(edits.wedge())
    scene.meshes[1].name, scene.nodes[4].mesh = "", 1
    back, losses, _ = either(scene)
    assert [name for name, *_ in objects(back)] == ["TreeC", "mesh4_", "tree", "treeB", "wedge"]
    assert "are changed: 'Tree'" in losses


def test_attributes_and_materials(either):
    back = either(edits.painted()).scene.converted("Z", "top-left")
    assert objects(back) == [("a", 2, 8, ["paint", "glass"]), ("b", 2, 8, ["rust"])]
    part = back.meshes[next(n.mesh for n in back.nodes if n.name == "a" and n.mesh is not None)]
    rich, bare = (part.primitives[i] for i in (0, 1))
    rows = np.unique(rich.triangles)
    colors = rich.colors[rows] if back.format == "cdae" else np.trunc(rich.colors[rows] * 255.0)
    assert sorted(colors.ravel().tolist()) == list(range(0, 256, 17))
    assert np.hstack(rich.uv_sets)[rows].tolist() == [[0.25, 0.5, 2, -3]] * 4
    rows = np.unique(bare.triangles)
    assert bare.uvs[rows].tolist() == [[0, 1]] * 4
    assert bare.normals[rows].tolist() == [[0, 0, 1]] * 4
    assert bare.colors[rows].min() == (255 if back.format == "cdae" else 1)


def test_uv_transform_is_baked_where_its_material_is_shown(either):
    scene = named("plain", "tiled", materials=[Material("m", uv_transform=(2, 1, 0, 3, 0.5, 0))])
    scene.nodes[1].materials, scene.nodes[1].matrix = [0], moved(5)
    wanted = faces(scene)
    wanted[4:, 6:] = wanted[4:, 6:] @ [[2, 1], [0, 3]] + [0.5, 0]
    assert_same_faces(faces(either(scene).scene), wanted, columns=8)


def test_what_has_no_place_is_named(either):
    scene = edits.morphed()
    scene.lights, scene.cameras = [Light("sun")], [Camera("eye")]
    scene.meshes += [Mesh("spare"), Mesh("void")]
    scene.nodes += [Node("nothing", mesh=2)]
    scene.nodes[0].visible = False
    scene.meshes[0].primitives[0].vertices.uv_sets *= 3
    losses = either(scene).losses
    for loss in "'sun'", "'eye'", "morphs", "'spare'", "'nothing'", "hidden", "after the second":
        assert loss in losses


def test_faces_at_no_place_are_left_out(either):
    scene = named("a")
    vertices = scene.meshes[0].primitives[0].vertices
    vertices.positions = floats([[0, 0, 0], [1, 0, 0], [0, 1, 0], [np.nan, 0, np.inf]])
    vertices.normals = vertices.colors = np.full((4, 3), np.nan)
    back, losses, _ = either(scene)
    assert (back.meshes[0].triangle_count, back.meshes[0].vertex_count) == (1, 3)
    assert np.isfinite(back.flatten().normals).all()
    assert "not numbers" in losses


def test_node_too_far_away_is_refused(either, tmp_path):
    scene = named("a", "b")
    scene.nodes[0].matrix = np.array([[1, 3e38, 0, 0], [0, 3e38, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    scene.nodes[1].parent, scene.nodes[1].matrix = 0, moved(3e38, 3e38)
    with pytest.raises(ValueError, match="beyond what single precision holds"):
        either(scene)
    assert not list(tmp_path.iterdir())


def test_empty_scene(either):
    assert either(Scene()).scene.meshes == []


def test_too_many_instances_are_refused(either):
    scene = edits.forest()
    for node in scene.nodes[:2]:
        node.instances = np.broadcast_to(np.identity(4), (5000, 4, 4))
    with pytest.raises(shapeio.LimitError, match="every instance"):
        either(scene)


def total(scene):
    return faces(scene).sum(axis=0)


def test_large_part_of_a_vehicle_keeps_its_name(either):
    scene = edits.landscape()
    back, losses, _ = either(scene)
    assert [name for name, *_ in objects(back)] == ["land"]
    assert "may draw meshes above 65,535 vertices wrongly" in losses
    np.testing.assert_allclose(total(back), total(scene), rtol=1e-6, atol=1e-3)
    if back.format == "cdae":
        parts = back.meshes[0].primitives
        assert all(part.triangles.min() >> 16 == part.triangles.max() >> 16 for part in parts)
        assert either(back).data == either(scene).data


def test_large_object_of_a_level_is_split(either):
    scene = edits.landscape()
    back, losses, _ = either(scene, layout="lods")
    found = [(name, materials) for name, _, _, materials in objects(back)]
    assert found == [("land", ["sand", "grass"]), ("landB", ["grass"])]
    assert max(mesh.vertex_count for mesh in back.meshes) <= 65535
    assert "split" in losses
    np.testing.assert_allclose(total(back), total(scene), rtol=1e-6, atol=1e-3)
