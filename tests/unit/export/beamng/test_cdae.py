from dataclasses import replace

import numpy as np
import pytest
import zstandard

from shapeio import Axes, Lod
from tests.builders import edits
from tests.builders.edits import assert_same_faces, faces, named, with_lods
from tests.builders.scenes import floats, moved, square_scene


@pytest.fixture
def cdae(saved):
    return lambda scene, **options: saved(scene, ".cdae", **options)


def body(data):
    return data[8 + int.from_bytes(data[4:8], "little") :]


def test_tables_are_derived(cdae):
    extras = cdae(with_lods("roof", "wall")).scene.extras
    assert extras["header"]["objectNames"] == ["wall", "roof", "Colmesh"]
    assert extras["objects"]["mesh_count"].tolist() == [2, 2, 5]
    assert extras["details"]["polygon_count"].tolist() == [8, 8, 2, 0, 4]
    assert (extras["smallest_visible_size"], extras["smallest_visible_detail"]) == (3, 3)
    assert extras["bounds"].tolist() == [[0, 0, 0], [3, 5, 6]]
    assert (
        extras["radius"] == extras["tube_radius"] == pytest.approx(np.hypot(1.5, np.hypot(2.5, 3)))
    )


def test_links_are_depth_first_and_roots_are_not_siblings(cdae):
    scene = named("a", "b", "c", "d")
    scene.nodes[2].parent = scene.nodes[3].parent = 0
    nodes = cdae(scene).scene.extras["nodes"]
    assert nodes["parent"].tolist() == [-1, 0, 0, -1]
    assert nodes["first_child"].tolist() == [1, -1, -1, -1]
    assert nodes["next_sibling"].tolist() == [-1, 2, -1, -1]
    assert nodes["first_object"].tolist() == [3, 1, 0, 2]


def test_turned_node_keeps_its_origin_and_its_stored_rotation(cdae):
    scene = named("needle")
    scene.nodes[0].matrix = edits.TURNED @ np.diag([2, 2, 2, 1])
    back = cdae(scene).scene
    np.testing.assert_allclose(back.nodes[0].matrix, edits.TURNED, atol=1e-4)
    # Rounded, (0, 0, -14653, 29307) would become another.
    stored = np.int16([[0, 0, -14653, 29307]])
    back.extras["default_rotations"] = stored
    z, w = np.array([14653, 29307]) / np.hypot(14653, 29307)
    back.nodes[0].matrix = np.identity(4)
    back.nodes[0].matrix[:2, :2] = [[1 - 2 * z * z, -2 * z * w], [2 * z * w, 1 - 2 * z * z]]
    assert cdae(back).scene.extras["default_rotations"].tolist() == stored.tolist()
    back.nodes[0].matrix = moved(1)
    assert cdae(back).scene.extras["default_rotations"].tolist() == [[0, 0, 0, 32767]]


def test_tangents_run_along_u_and_stored_ones_stay_only_while_they_agree(cdae):
    scene = square_scene(normals=floats([[0, 0, 1]] * 4))
    back = cdae(scene).scene
    vertices = back.meshes[0].primitives[0].vertices
    assert vertices.tangents.tolist() == [[1, 0, 0, -1]] * 4
    vertices.tangents = floats(
        [[1, 1e-3, 0, -1], [1, 0.1, 0, -1], [1, 0, 0, 1], [np.nan, 0, 0, -1]]
    )
    again = cdae(back).scene.meshes[0].primitives[0].tangents
    assert np.array_equal(again, floats([[1, 1e-3, 0, -1]] + [[1, 0, 0, -1]] * 3))


def test_stored_box_stays_only_until_something_moves(cdae):
    scene = cdae(with_lods("wall")).scene
    scene.extras["bounds"] = larger = scene.extras["bounds"] * 2
    scene.extras["object_states"] = np.tile(scene.extras["object_states"], 2)
    kept = cdae(scene).scene.extras
    assert (kept["bounds"].tolist(), len(kept["object_states"])) == (larger.tolist(), 4)
    vertices = scene.meshes[0].primitives[0].vertices
    vertices.positions = vertices.positions - 1
    fresh = cdae(scene).scene.extras
    assert (fresh["bounds"].tolist(), len(fresh["object_states"])) == ([[-1] * 3, [2, 5, 6]], 2)


def test_stored_box_that_is_wrong_does_not_stay(cdae):
    scene = cdae(named("a")).scene
    scene.extras["bounds"] = scene.extras["bounds"] * 2
    assert cdae(scene).scene.extras["bounds"].tolist() == [[0, 0, 0], [1, 2, 3]]


@pytest.mark.parametrize(
    "bounds", [np.zeros((2, 3), np.float32), np.zeros((2, 2)), np.zeros((2, 3))]
)
@pytest.mark.parametrize("build", [named, with_lods])
def test_stored_box_that_is_too_small_or_no_box_does_not_stay(cdae, build, bounds):
    scene, _, data = cdae(build("a"))
    scene.extras["bounds"] = bounds
    assert cdae(scene).data == data


def test_huge_coordinates_give_finite_tangents_and_their_own_box(cdae):
    scene = named("a")
    scene.meshes[0] = edits.wedge(size=2.0**70, tangents=np.zeros((4, 4)))
    back = cdae(scene).scene
    assert back.extras["bounds"][1].tolist() == [2.0**70, 2.0**71, 3 * 2.0**70]
    assert np.isfinite(back.meshes[0].primitives[0].tangents).all()


def test_extras_of_any_kind_do_no_harm(cdae):
    scene = cdae(named("a")).scene
    plain = cdae(scene).data
    loop = {"number": np.float32(1), "flag": np.True_, 5: "key", "huge": 1 << 70, "raw": b"x"}
    loop["self"] = [loop, (None, object(), np.array(["text"]), np.array(1), np.ones((2, 2), bool))]
    scene.extras |= {"loop": loop, "names": [3, None], "bounds": "wide", "default_rotations": 7}
    scene.meshes[0].extras = {"billboard": 1, "radius": np.nan}
    assert cdae(scene).data == plain


def test_compression_is_one_zstd_frame_and_off_by_default(cdae):
    scene = with_lods("wall")
    plain, packed = cdae(scene), cdae(scene, compression="zstd")
    assert zstandard.ZstdDecompressor().decompress(body(packed.data)) == body(plain.data)
    for each, is_compressed in (plain, False), (packed, True):
        header = each.scene.extras["header"]
        assert (header["compression"], header["bodysize"]) == (is_compressed, len(body(each.data)))


def test_skins_and_clips_are_losses(cdae):
    scene = edits.waving()
    scene.nodes[2].matrix = edits.TURNED
    back, losses, _ = cdae(scene)
    assert (back.skins, back.animations) == ([], [])
    assert_same_faces(faces(back), faces(scene))
    assert "skins are left out" in losses
    assert "animations are left out: 'wave', 'grow'" in losses


def test_translucency_follows_edits_but_not_side_files(cdae):
    scene = cdae(edits.painted()).scene
    assert [each.extras["flags"] for each in scene.materials] == [3, 3, 7]
    scene.materials[0].alpha_mode = scene.materials[1].alpha_mode = "blend"
    scene.materials[1].extras["definition"] = {}
    assert [each.extras["flags"] for each in cdae(scene).scene.materials] == [7, 3, 7]


@pytest.mark.parametrize("axes", ["all", "z"])
def test_billboards(cdae, axes):
    scene = named("flare")
    scene.meshes[0].extras["billboard"] = axes
    assert cdae(scene).scene.meshes[0].extras["billboard"] == axes


def test_padding_of_blocks_stays_but_other_unused_vertices_go(cdae):
    scene = named("a")
    part = scene.meshes[0].primitives[0]
    positions = np.arange(3 * 65539, dtype=np.float32).reshape(-1, 3)
    positions[65535] = positions[65534]
    part.vertices.positions, part.vertices.uv_sets = positions, []
    part.triangles = np.arange(65535).reshape(-1, 3)
    scene.meshes[0].primitives.append(replace(part, triangles=np.array([[65536, 65537, 65538]])))
    assert np.array_equal(cdae(scene).scene.meshes[0].primitives[0].positions, positions)
    positions[65535] += 1
    stored = cdae(scene).scene.meshes[0].primitives[0].positions
    assert np.array_equal(stored[65535], positions[65534])


def test_stored_tangent_stays_where_the_sums_cancel(cdae):
    scene = square_scene(tangents=floats([[0, 1, 0, 1]] * 4), normals=floats([[0, 0, 1]] * 4))
    scene.axes = Axes("Z")
    scene.meshes[0].primitives[0].vertices.uv_sets = [floats([[0, 0], [1, 0], [1, 1], [1, 0]])]
    scene.meshes[0].primitives[0].vertices.positions = floats(
        [[0, 0, 0], [1, 0, 0], [0, 1, 0], [-1, 0, 0]]
    )
    tangents = cdae(scene).scene.meshes[0].primitives[0].tangents
    assert tangents[:, :3].tolist() == [[0, 1, 0], [1, 0, 0], [0, 1, 0], [-1, 0, 0]]


@pytest.mark.parametrize(
    ("name", "size", "written"),
    [("far20", 20, "far20"), ("far120", 20, "detail20"), ("far-5", 5, "detail5")],
)
def test_detail_keeps_its_name_if_that_ends_with_its_size(cdae, name, size, written):
    assert cdae(named("a", lods=[Lod(name, size=size)])).scene.lods[0].name == written
