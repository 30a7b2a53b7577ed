import numpy as np
import pytest
import trimesh

from shapeio import Animation, Axes, Material, Node, Scene
from tests.builders.scenes import floats, moved, quarters, square_scene, textured_scene

pytestmark = pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")


def test_another_reader_sees_the_same_faces_and_texture(tmp_path):
    scene = textured_scene(quarters("TGA"))
    scene.axes, scene.nodes[0].matrix = Axes("Z", "right", "cw"), moved(0.1, 2, 3)
    assert scene.save(tmp_path / "a.obj") == []
    mesh = trimesh.load_mesh(tmp_path / "a.obj", process=False)
    flat = scene.converted("Y", "bottom-left").flatten()
    assert np.array_equal(mesh.triangles.astype(np.float32), flat.positions[flat.triangles])
    assert np.array_equal(mesh.visual.uv[mesh.faces], flat.uvs[flat.triangles])
    assert np.array_equal(mesh.visual.material.image.convert("RGBA"), scene.images[0].pixels())


def test_normals_and_vertex_colors_are_written(tmp_path):
    scene = square_scene(normals=floats([[0, 0, 2]] * 4), colors=np.uint8([[255, 0, 0]] * 4))
    scene.save(tmp_path / "a.obj")
    lines = (tmp_path / "a.obj").read_text().splitlines()
    assert {"v -1 -1 0 1 0 0", "vn 0 0 1", "f 1/1/1 2/2/2 3/3/3"} <= set(lines)


def test_names_cannot_add_lines_or_steer_files(tmp_path):
    name = "../x\nv 9 9 9\u2028# \\"
    scene = textured_scene(quarters())
    scene.materials[0].name = scene.images[0].name = scene.images[0].path = name
    scene.materials.append(Material(name))
    scene.nodes = [Node(name, mesh=0), Node(name, mesh=0, materials=[1])]
    (tmp_path / "out").mkdir()
    scene.save(tmp_path / "out" / "a.obj")
    files = sorted(path.name for path in tmp_path.rglob("*.*"))
    assert files == ["a.mtl", "a.obj", "a.texture1.png"]
    lines = (tmp_path / "out" / "a.obj").read_text().splitlines()
    assert sum(line.startswith("v ") for line in lines) == 8
    named = [line.split() for line in lines if line.startswith(("o ", "usemtl "))]
    assert [len(words) for words in named] == [2] * 4
    assert len(set(map(tuple, named))) == 4


def test_losses_are_named(tmp_path):
    scene = square_scene()
    scene.meshes[0].primitives[0].positions[3] = np.nan
    scene.animations = [Animation("walk")]
    assert scene.save(tmp_path / "a.obj") == [
        "animations are left out: 'walk'",
        "faces whose corners are not numbers are left out: 'square'",
    ]
    text = (tmp_path / "a.obj").read_text()
    assert (text.count("\nf "), "nan" in text) == (1, False)


def test_empty_scene(tmp_path):
    Scene().save(tmp_path / "a.OBJ")
    assert (tmp_path / "a.OBJ").read_text() == "mtllib a.mtl\n"
