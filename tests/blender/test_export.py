"""File > Export > Game Shapes, from the operator to the file."""

import shutil

import bpy
import numpy as np
import pytest

import shapeio
from tests.real_files import PROJECT

from .round_trip import assert_same_shape, export_file
from .support import import_file

TRUCK = PROJECT / "examples" / "truck.cdae"


def add_cube(name="crate", **settings):
    bpy.ops.mesh.primitive_cube_add(**settings)
    bpy.context.object.name = name
    return bpy.context.object


def shown_names(path):
    return sorted(node.name for node in shapeio.load(path).nodes if node.mesh is not None)


@pytest.mark.parametrize("extension", [".cdae", ".dae"])
def test_a_shape_comes_back_whole_beside_a_namesake(extension, tmp_path):
    import_file(source := TRUCK.with_suffix(extension))
    first = set(bpy.data.collections)
    import_file(source, lods=True, collision=True, scale=0.5)
    (second,) = set(bpy.context.scene.collection.children) - first
    export_file(path := tmp_path / f"truck{extension}", collection=second.name)
    assert_same_shape(shapeio.load(path), shapeio.load(source))


def test_a_character_comes_back_with_its_clips_and_textures(tmp_path):
    original = shapeio.load(PROJECT / "examples/fish.awd")
    import_file(PROJECT / "examples/fish.awd")
    for extension in (".awd", ".dae"):
        export_file(path := tmp_path / f"fish{extension}")
        scene = shapeio.load(path)
        assert len(scene.images) == len(original.images) or extension == ".dae"
        for clip in original.animations:
            boxes = [each.converted().bounds(0, clip.name, 0.3) for each in (scene, original)]
            np.testing.assert_allclose(*boxes, atol=0.01)


def test_everything_the_selection_or_a_collection(tmp_path):
    add_cube("a")
    bpy.context.scene.collection.children.link(box := bpy.data.collections.new("box"))
    view_layer = bpy.context.view_layer
    view_layer.active_layer_collection = view_layer.layer_collection.children[box.name]
    add_cube("b")
    add_cube("c")
    path = tmp_path / "out.dae"
    for include, names in (("SCENE", "abc"), ("SELECTION", "c"), ("COLLECTION", "bc")):
        export_file(path, include=include)
        assert shown_names(path) == list(names)


def test_a_collection_exports_itself(tmp_path):
    add_cube("outside")
    bpy.context.scene.collection.children.link(box := bpy.data.collections.new("box"))
    view_layer = bpy.context.view_layer
    view_layer.active_layer_collection = view_layer.layer_collection.children[box.name]
    add_cube("inside")
    bpy.ops.collection.exporter_add(name="SHAPEIO_FH_export")
    box.exporters[0].export_properties.filepath = str(tmp_path / "box.cdae")
    bpy.ops.collection.export_all()
    assert shown_names(tmp_path / "box.cdae") == ["inside"]


def test_the_default_is_dae(tmp_path):
    add_cube()
    export_file(tmp_path / "crate.v2")
    assert [path.name for path in tmp_path.iterdir()] == ["crate.v2.dae"]


@pytest.mark.parametrize("fault", ["no object", "No such file|cannot find"])
def test_a_failure_is_reported_and_writes_nothing(fault, tmp_path):
    if fault != "no object":
        add_cube()
    with pytest.raises(RuntimeError, match=f"crate.dae was not written: .*({fault})"):
        export_file(tmp_path / "absent" / "crate.dae")
    assert not list(tmp_path.iterdir())


def test_a_shape_is_not_replaced_by_an_empty_one(tmp_path):
    shutil.copy(TRUCK, path := tmp_path / "truck.cdae")
    add_cube()
    bpy.ops.object.camera_add()
    with pytest.raises(RuntimeError, match="no faces"):
        export_file(path, include="SELECTION")
    assert path.read_bytes() == TRUCK.read_bytes()


def test_it_warns_of_what_would_go_wrong_in_the_game(tmp_path, capfd):
    def warnings_of(name):
        capfd.readouterr()
        export_file(tmp_path / name)
        return capfd.readouterr().out

    add_cube()
    assert "Warning" not in warnings_of("shape.dae")
    shutil.copy(TRUCK, tmp_path / "shape.cdae")
    assert "delete: 'shape.cdae'" in warnings_of("shape.dae")
    add_cube("wall.001").keyframe_insert("location")
    add_cube("Collision box")
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=256, y_subdivisions=256)
    import_file(TRUCK)
    text = warnings_of("other.cdae")
    for words in ("numbered 'wall.001'", "will not move", "65,535", "Other LODs and Collision"):
        assert words in text
    assert "misread, are changed: 'Collision box'" in warnings_of("other.dae")


@pytest.mark.parametrize("name", ["shape.dae", "shape.awd"])
def test_it_warns_of_a_strip_that_becomes_no_clip(tmp_path, capfd, name):
    (cube := add_cube()).keyframe_insert("location")
    track = cube.animation_data.nla_tracks.new()
    track.name = "moves"
    for start in (1, 50):
        track.strips.new("move", start, cube.animation_data.action)
        export_file(tmp_path / name)
        assert ("first strip of 'moves'" in capfd.readouterr().out) == (start == 50)


def test_materials_are_written_on_request_and_replaced_only_on_another(tmp_path):
    add_cube().data.materials.append(material := bpy.data.materials.new("crate_paint"))
    export_file(tmp_path / "crate.dae")
    assert not list(tmp_path.glob("*.json"))

    def red_after(red, **options):
        material.diffuse_color = red, 0, 0, 1
        if material.node_tree:
            material.node_tree.nodes["Principled BSDF"].inputs[0].default_value = red, 0, 0, 1
        export_file(tmp_path / "crate.dae", materials_file=True, **options)
        return shapeio.load(tmp_path / "crate.dae", assets=True).materials[0].base_color[0]

    assert red_after(1.0) == pytest.approx(1)
    assert red_after(0.0) == pytest.approx(1)
    assert red_after(0.0, replace_materials=True) == pytest.approx(0)
