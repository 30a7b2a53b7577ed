"""What pictures and exports show, where `flatten` gives something else."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from shapeio import Lod, Node, Scene
from tests.builders.scenes import moved, square, square_scene
from tests.gltf_reader import Glb

pytestmark = pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")


def only_collision():
    node = Node("col", mesh=0, lod=0, role="collision")
    return Scene(nodes=[node], meshes=[square()], lods=[Lod("collision-1", "collision", -1)])


def without_details():
    best, lesser = square(), square()
    best.extras["node"] = 0
    return Scene(nodes=[Node("holder", matrix=moved(4))], meshes=[best, lesser])


def ship():
    nodes = [Node("hull", mesh=0), Node("engine_0", matrix=moved(9), mesh=0, role="marker")]
    return Scene(nodes=nodes, meshes=[square()])


@pytest.mark.parametrize("make", [only_collision, without_details])
def test_a_shape_with_no_visible_lod_shows_what_it_has(make, tmp_path):
    scene = make()
    picture = scene.thumbnail(32)
    assert picture.pixels[..., 3].any()
    for warnings in (
        picture.warnings,
        scene.save(tmp_path / "a.glb"),
        scene.save(tmp_path / "a.obj"),
    ):
        assert warnings[0].startswith("no visible LOD has a mesh")
    assert len(Glb(tmp_path / "a.glb").corners()) == 2
    assert (tmp_path / "a.obj").read_text().count("\nf ") == 2
    assert (len(scene.flatten().triangles), scene.warnings) == (0, [])


def test_an_unused_mesh_hangs_where_its_parser_says():
    assert_allclose(without_details().for_display().bounds(), [[3, -1, 0], [5, 1, 0]])


def test_a_lod_that_is_asked_for_needs_no_warning():
    scene = only_collision()
    assert scene.thumbnail(32, lod=scene.lods[0]).warnings == []


def test_markers_are_flattened_but_not_shown(tmp_path):
    assert len(ship().flatten().triangles) == 4
    assert np.array_equal(ship().thumbnail(32), square_scene().thumbnail(32))
    ship().save(tmp_path / "a.glb")
    assert Glb(tmp_path / "a.glb")["nodes"][1] == {"name": "engine_0", "translation": [9, 0, 0]}
    ship().save(tmp_path / "a.obj")
    assert "engine" not in (tmp_path / "a.obj").read_text()


@pytest.mark.parametrize(("format", "is_smoothed"), [("awd", True), ("bdae", False)])
def test_normals_are_derived_where_the_engine_derives_them(format, is_smoothed, tmp_path):
    scene = square_scene()
    scene.format = format
    scene.save(tmp_path / "a.glb")
    attributes = Glb(tmp_path / "a.glb")["meshes"][0]["primitives"][0]["attributes"]
    assert ("NORMAL" in attributes) == is_smoothed
    assert scene.meshes[0].primitives[0].normals is None


@pytest.mark.parametrize("name", ["a.glb", "a.obj"])
def test_an_output_without_a_mesh_says_so(name, tmp_path):
    losses = Scene(nodes=[Node("mount")]).save(tmp_path / name)
    assert losses == ["there is no mesh to show: 'scene'"]


def test_a_lesser_lod_shows_alone_though_the_best_is_bare(tmp_path):
    scene = only_collision()
    scene.lods += [Lod("near", size=90), Lod("far", size=9)]
    scene.nodes.append(Node("far", mesh=0, lod=2))
    scene.save(tmp_path / "a.glb", lod=1)
    assert [node["name"] for node in Glb(tmp_path / "a.glb")["nodes"]] == ["far"]
