"""Blender's own COLLADA importer, which it has up to 4.5, as a judge of the .dae writer."""

import bpy
import numpy as np
import pytest

import shapeio
from shapeio.export import save
from tests.builders import edits
from tests.builders.scenes import floats, moved
from tests.real_files import PROJECT, needs_corpus, real_file

from .support import evaluated_triangles, objects_of

pytestmark = pytest.mark.skipif(bpy.app.version >= (5, 0), reason="Blender 5 reads no COLLADA")


def import_saved(scene, folder, **options):
    save(scene, folder / "shape.dae", **options)
    assert bpy.ops.wm.collada_import(filepath=str(folder / "shape.dae")) == {"FINISHED"}


def blender_faces(time=0.0):
    frame = time * bpy.context.scene.render.fps
    bpy.context.scene.frame_set(int(frame), subframe=frame % 1)
    a, b, c = np.moveaxis(np.vstack(list(map(evaluated_triangles, objects_of("MESH")))), 1, 0)
    return np.hstack([(a + b + c) / 3, np.cross(b - a, c - a)])


def bending():
    mesh = edits.wedge(joints=np.array([[0, 1]] * 4), weights=floats([[1, 0], [1, 1]] * 2))
    nodes = [shapeio.Node("hip", matrix=edits.TURNED), shapeio.Node("knee", "", 0, moved(0, 1))]
    scene = shapeio.Scene(nodes=[*nodes, shapeio.Node("leg", mesh=0, skin=0)], meshes=[mesh])
    scene.skins = [shapeio.Skin("", [0, 1], np.linalg.inv(scene.world_matrices()[:2]))]
    scene.nodes.insert(0, shapeio.Node("stand", matrix=np.diag([3.0, 3, 3, 1])))
    scene.nodes[1].parent, scene.nodes[2].parent, scene.skins[0].joints = 0, 1, [1, 2]
    bend = shapeio.Channel("rotation", 2, floats([0, 1]), floats([[0, 0, 0, 1], [0.6, 0, 0, 0.8]]))
    walk = shapeio.Channel("translation", 1, floats([0, 1]), floats([[1, 0, 0], [2, 0, 0]]))
    scene.animations = [shapeio.Animation("bend", 1, channels=[bend, walk])]
    return scene


@pytest.mark.parametrize("name", ["flat", "transformed", "left-handed", "painted", "forest"])
def test_faces_stand_where_they_should(name, tmp_path):
    scene = edits.SCENES[name]()
    import_saved(scene, tmp_path)
    edits.assert_same_faces(blender_faces(), edits.faces(scene))


def test_names_materials_and_attributes(tmp_path):
    import_saved(edits.painted(), tmp_path)
    mesh = bpy.data.objects["a"].data
    assert [each.name for each in mesh.materials] == ["paint", "glass"]
    assert [tuple(layer.data[0].uv) for layer in mesh.uv_layers] == [(0.25, 0.5), (2, 4)]
    assert len(mesh.color_attributes) == 1


def test_names_with_a_space_before_their_size(tmp_path):
    import_saved(edits.with_lods("wall_01"), tmp_path)
    assert sorted(o.name for o in objects_of("MESH")) == ["Colmesh-1", "wall_01 100", "wall_01 20"]


@pytest.mark.parametrize("layout", ["flat", "lods"])
def test_skin_bends(layout, tmp_path):
    scene = bending()
    import_saved(scene, tmp_path, layout=layout)
    for time in 0, 0.5, 1:
        edits.assert_same_faces(blender_faces(time), edits.faces(scene, 0, 0, time), 0.01)


def test_example_tips(tmp_path):
    scene = shapeio.load(PROJECT / "examples" / "truck.dae")
    import_saved(scene, tmp_path, lod=0)
    edits.assert_same_faces(blender_faces(1), edits.faces(scene, 0, 0, 1), 0.01)


@needs_corpus
@pytest.mark.parametrize("name", ["shrub_b.cdae", "banana_peel.cdae"])
def test_real_shape_has_all_its_triangles(name, tmp_path):
    scene = shapeio.load(real_file(name))
    import_saved(scene, tmp_path)
    assert len(blender_faces()) == sum(each[2] for each in edits.objects(scene))
