import sys

import numpy as np
import pandas as pd
import pytest

import shapeio
from shapeio import Animation, Axes, Channel, Material, Morph, Node, Scene, Table
from tests.builders.scenes import floats, moved, square_scene, textured_scene
from tests.real_files import PROJECT

KINDS = ["nodes", "meshes", "materials", "images", "clips", "lods", "keys"]


@pytest.mark.parametrize("kind", KINDS)
def test_empty_table_keeps_its_columns(kind):
    full = shapeio.load(PROJECT / "examples" / "truck.cdae").table(kind)
    assert list(Scene().table(kind).to_pandas().columns) == full.columns
    assert len(pd.DataFrame(full)) == len(full)


def test_nodes_and_meshes():
    scene = square_scene()
    scene.nodes.append(Node("copy", parent=0, mesh=0, matrix=moved(1, 2, 3)))
    copy = pd.DataFrame(scene.table("nodes")).set_index("name").loc["copy"]
    assert copy[["parent", "x", "y", "z", "qw", "sx"]].tolist() == [0, 1, 2, 3, 1, 1]
    (mesh,) = scene.table("meshes")
    assert (mesh["vertices"], mesh["triangles"], mesh["instances"]) == (4, 2, 2)


def test_each_kind_of_key_has_its_own_columns():
    scene = square_scene(Material("paint"))
    scene.meshes[0].morphs = [Morph()]
    times = floats([2])
    channels = [
        Channel("rotation", None, times, floats([[1, 2, 3, 4]]), target_id="elsewhere"),
        Channel("weight", 0, times, floats([5])),
        Channel("uv_transform", 0, times, floats([[1, 0, 0, 1, 6, 7]])),
    ]
    scene.animations = [Animation("clip", channels=channels)]
    turn, weight, slide = scene.table("keys")
    assert (turn["target"], turn["time"], turn["w"], turn["value"]) == ("elsewhere", 2, 4, None)
    assert (weight["morph"], weight["value"], weight["x"]) == (0, 5, None)
    assert (slide["target"], slide["a"], slide["ty"]) == ("paint", 1, 7)


def test_names_stay_text():
    table = Table([{"name": "<b>\x1b[2J\n", "count": 1200}] * 3)
    assert table.to_text(1).splitlines()[1:] == [r"<b>\x1b[2J\n  1,200", "... and 2 more rows"]
    assert "<b>" not in table._repr_html_()


def test_mistakes_and_missing_extras_are_named(monkeypatch):
    with pytest.raises(ValueError, match="choose from nodes"):
        Scene().table("bones")
    monkeypatch.setitem(sys.modules, "pandas", None)
    monkeypatch.setitem(sys.modules, "trimesh", None)
    with pytest.raises(ImportError, match=r"shapeio3d\[pandas\]"):
        Scene().table("nodes").to_pandas()
    with pytest.raises(ImportError, match=r"shapeio3d\[trimesh\]"):
        Scene().to_trimesh()


def test_trimesh_keeps_the_vertices_and_faces_outward():
    scene = shapeio.load(PROJECT / "examples" / "truck.dae", assets=True)
    mesh, flat = scene.to_trimesh(1, "tip", 1), scene.flatten(1, "tip", 1)
    assert np.array_equal(mesh.vertices, flat.positions)
    assert np.array_equal(mesh.face_attributes["material"], flat.materials)
    assert mesh.volume > 0
    assert len(np.unique(mesh.visual.face_colors, axis=0)) == len(np.unique(flat.materials))


def test_trimesh_shows_a_texture_or_vertex_colors():
    visual = textured_scene().to_trimesh().visual
    assert visual.material.image.getpixel((0, 0)) == (255, 0, 0, 255)
    assert visual.uv[3].tolist() == [0, 1]
    scene = square_scene(colors=np.uint8([[1, 2, 3]] * 4))
    scene.axes = Axes("Y", "left", "cw")
    assert scene.to_trimesh().visual.vertex_colors[0].tolist() == [1, 2, 3, 255]
    assert Scene().to_trimesh().is_empty


def test_bounds_are_those_of_flatten():
    scene = square_scene()
    scene.nodes.append(Node(mesh=0, matrix=moved(5, 0, -2)))
    primitive = scene.meshes[0].primitives[0]
    primitive.positions[1], primitive.positions[3] = np.nan, 100
    primitive.triangles = primitive.triangles[:1]
    assert scene.bounds().tolist() == scene.flatten().bounds.tolist() == [[-1, -1, -2], [6, 1, 0]]
    assert Scene().bounds() is None
