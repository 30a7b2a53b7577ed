"""`node.instances` must mean the same as a node for each copy, wherever a scene goes."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from shapeio import Axes, LimitError, Limits, Location, Material, Node, Scene, compose
from tests.builders.scenes import floats, mirrored_rig, moved, square, square_scene
from tests.gltf_reader import Glb
from tests.tools import gltf_errors

pytestmark = pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")

SHEAR = np.array([[1, 0.5, 0, 1], [0, 2, 0.3, 2], [0.2, 0, 1, 3], [0, 0, 0, 1]])
MIRROR = np.diag([-1.0, 1, 1, 1]) @ moved(3)


def scattered(count, seed=0):
    random = np.random.default_rng(seed)
    parts = random.normal(size=(count, 3)) * 9, random.normal(size=(count, 4))
    return floats(compose(*parts, np.repeat(random.uniform(0.5, 2, (count, 1)), 3, axis=1)))


def grove():
    """Instances under instances, with a mirrored and a sheared copy, and a plain node."""
    nodes = [
        Node("grove", matrix=moved(1, 2, 3), instances=floats([*scattered(3), MIRROR, SHEAR])),
        Node("stone", parent=0, matrix=moved(0, 4), mesh=0),
        Node("tree", parent=0, matrix=scattered(1, 1)[0], mesh=0, instances=scattered(4, 2)),
        Node("none", mesh=0, instances=np.empty((0, 4, 4))),
        Node("sign", matrix=moved(5), mesh=0),
    ]
    return Scene(nodes=nodes, meshes=[square(normals=floats([[0, 0, 1]] * 4))])


def written_out(scene):
    """The grove with a node for each copy."""
    outer, stone, tree, _, sign = scene.nodes
    groves = outer.matrix @ outer.instances
    trees = (each @ tree.matrix @ own for each in groves for own in tree.instances)
    matrices = [*(groves @ stone.matrix), *trees, sign.matrix]
    return replace(scene, nodes=[Node(matrix=matrix, mesh=0) for matrix in matrices])


def sorted_faces(corners):
    """Each triangle's centre and area vector, which do not depend on where it starts."""
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    rows = np.hstack([corners.mean(axis=1), areas])
    return rows[np.argsort(rows[:, :3] @ [1, 3.1, 7.7])]


def test_flatten_gives_what_a_node_for_each_copy_gives():
    flat, expected = grove().flatten(), written_out(grove()).flatten()
    assert_allclose(flat.positions, expected.positions, atol=1e-4)
    assert_allclose(flat.normals, expected.normals, atol=1e-5)
    assert_array_equal(flat.triangles, expected.triangles)
    assert_array_equal(flat.uvs, expected.uvs)
    assert np.bincount(flat.nodes).tolist() == [0, 10, 40, 0, 2]


def test_a_skinned_model_is_repeated_whole():
    scene = mirrored_rig()
    scene.nodes[4].parent = 0
    once = scene.flatten().positions
    scene.nodes[0].instances = floats([np.identity(4), moved(0, 0, 5)])
    held, body = np.split(once, 2)
    expected = [held, held + np.array([0, 0, 5]), body, body + np.array([0, 0, 5])]
    assert_allclose(scene.flatten().positions, np.concatenate(expected), atol=1e-5)


@pytest.mark.parametrize("count", [0, 1, 3000])
def test_bounds_are_exactly_those_of_the_flattened_scene(count):
    scene = grove()
    scene.nodes[2].instances = scattered(count, 5)
    assert_allclose(scene.bounds(), scene.flatten().bounds, rtol=1e-6)


def test_conversion_turns_every_copy():
    scene = replace(grove(), axes=Axes("Y", "left", "cw"))
    expected = written_out(scene).converted("Z").flatten()
    assert_allclose(scene.converted("Z").flatten().positions, expected.positions, atol=1e-4)


def test_pickles_and_tables_keep_the_copies():
    scene = pickle.loads(pickle.dumps(grove()))
    assert_array_equal(scene.nodes[2].instances, grove().nodes[2].instances)
    assert scene.table("meshes")[0]["instances"] == 5 + 20 + 1
    assert "4 instances" in repr(scene.nodes[2])


def test_thumbnail_shows_every_copy():
    pixels, expected = (each.thumbnail(64).pixels for each in (grove(), written_out(grove())))
    assert np.abs(pixels.astype(int) - expected).mean() < 0.1


def test_thumbnail_of_a_forest_thins_it_evenly_and_keeps_the_ground(monkeypatch):
    monkeypatch.setattr("shapeio.views.thinning._MAX_PLACED_ITEMS", 600)
    row = floats([moved(x, 9) for x in np.linspace(-20, 20, 5000)])
    nodes = [Node("trees", mesh=0, instances=row), Node("ground", mesh=0, role="ground")]
    picture = Scene(nodes=nodes, meshes=[square()]).thumbnail(64, view="front")
    covered = picture.pixels[..., 3] > 0
    assert covered[:30].any(axis=0).mean() > 0.9
    assert covered[36:].any()
    assert picture.warnings == ["some placements are left out, to save time: 'trees'"]


def test_gltf_instances_what_it_can_and_gives_the_rest_nodes(tmp_path):
    scene, path = grove(), tmp_path / "grove.glb"
    assert scene.save(path) == []
    glb, flat = Glb(path), scene.flatten()
    assert glb["extensionsUsed"] == ["EXT_mesh_gpu_instancing"]
    assert len(glb["meshes"]) == 1
    expected = sorted_faces(flat.positions[flat.triangles])
    assert_allclose(sorted_faces(glb.corners()), expected, rtol=1e-4, atol=1e-3)
    assert gltf_errors(path) == []


def test_obj_has_the_colours_of_every_copy(tmp_path):
    scene = square_scene(Material(vertex_colors=True), colors=floats([[1, 0, 0]] * 4))
    scene.nodes[0].instances = scattered(3)
    scene.save(tmp_path / "a.obj")
    points = [line for line in (tmp_path / "a.obj").read_text().splitlines() if line[:2] == "v "]
    assert [line.split()[4:] for line in points] == [["1", "0", "0"]] * 12


def test_expanding_too_many_copies_meets_the_limits():
    scene = replace(grove(), location=Location("grove", None, Limits(expanded_items=100)))
    assert scene.bounds() is not None
    with pytest.raises(LimitError, match="expanded_items"):
        scene.flatten()
    doubling = [
        Node(parent=i - 1 if i else None, mesh=0, instances=scattered(2)) for i in range(60)
    ]
    with pytest.raises(LimitError, match="memory_bytes"):
        Scene(nodes=doubling, meshes=[square()]).bounds()


def test_a_forest_that_would_stall_the_browser_gets_its_thumbnail(monkeypatch):
    triangles = len(grove().flatten().triangles)
    monkeypatch.setattr("shapeio.views.notebook.viewer.MAX_TRIANGLES", triangles)
    assert "too many" not in grove().show().page
    monkeypatch.setattr("shapeio.views.notebook.viewer.MAX_TRIANGLES", triangles - 1)
    assert f"{triangles} triangles are too many for a browser" in grove().show().page
