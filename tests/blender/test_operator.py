"""Files, batches, archives and bad input, through the operators."""

import zipfile
from functools import partial

import bpy
import pytest

import shapeio
from blender_addon.build import scene as building
from tests.builders import awd, bdae, cdae, maps
from tests.builders.scenes import RED, image
from tests.real_files import PROJECT

from .support import (
    TOLERANCE,
    assert_matches_flatten,
    deviation,
    go_to,
    import_file,
    objects_of,
)

ARM = cdae.encode(cdae.samples.arm())
MATERIALS = (
    '{"paint": {"class": "Material", "mapTo": "paint", "Stages": [{"colorMap": "red.png"}]}}'
)
EXAMPLES = [p for p in sorted(PROJECT.glob("examples/*")) if p.suffix in (".cdae", ".awd", ".bdae")]
SEEDS = {
    f"{builder.__name__.rpartition('.')[2]}-{name}": content
    for builder in (awd, bdae, cdae)
    for name, content in builder.seeds().items()
}


def everything():
    kinds = (getattr(bpy.data, name) for name in dir(bpy.data))
    lists = (kind for kind in kinds if isinstance(kind, bpy.types.bpy_prop_collection))
    return {block for kind in lists for block in kind}


def import_batch(folder, **files):
    maps.write_tree(folder, {f"{name}.cdae": content for name, content in files.items()})
    names = [{"name": f"{name}.cdae"} for name in files]
    return bpy.ops.import_scene.shapeio(directory=str(folder), files=names)


@pytest.fixture
def mod(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "möd.zip", "w") as archive:
        archive.writestr("art/shapes/left.cdae", ARM)
        archive.writestr("art/shapes/right.cdae", ARM)
        archive.writestr("art/shapes/main.materials.json", MATERIALS)
        archive.writestr("art/shapes/red.png", image([[RED]]).data)
    return path


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("options", [{}, {"scale": 0.25, "merge_vertices": True}])
def test_the_examples_match_flatten(path, options):
    scene = shapeio.load(path, assets=True)
    assert_matches_flatten(scene, partial(import_file, path), **options)


@pytest.mark.parametrize("name", SEEDS)
def test_every_feature_of_every_format_matches_flatten(tmp_path, name):
    (path := tmp_path / "model").write_bytes(SEEDS[name])
    scene = shapeio.load(path)
    assert_matches_flatten(scene, partial(import_file, path), lods=True, collision=True)


def test_a_clip_file_needs_its_model_and_may_come_in_the_same_batch(tmp_path):
    skin = bdae.samples.rigid_skin("skin", "body-mesh", "Bone1")
    model = bdae.Model(
        nodes=[bdae.Node("hip", sid="Bone1"), bdae.samples.showing("body", "skin", "controller")],
        geometries=[bdae.mesh("body", bdae.samples.CORNERS, bdae.samples.TRIANGLE)],
        controllers=[skin],
    )
    track = bdae.Track("hip-node", 1, [0, 30], [(0, 0, 0), (0, 2, 0)])
    run = bdae.encode(bdae.Model(animations=[track], clips=[bdae.Clip("run", 0, 1000)]))
    with pytest.raises(RuntimeError, match="select its armature"):
        import_batch(tmp_path, run=run)

    import_batch(tmp_path, run=run, wolf=bdae.encode(model))
    scene = shapeio.load(bdae.encode(model))
    scene.attach(run)
    go_to(0.5)
    assert bpy.context.object.animation_data.action.name == "run"
    assert deviation(scene, "run", 0.5) < TOLERANCE


@pytest.mark.parametrize("content", [b"", ARM[:200], b"\x89PNG\r\n\x1a\n" + bytes(99), None])
def test_a_bad_file_is_an_error_report_and_changes_nothing(tmp_path, content):
    path = tmp_path / "bad.cdae"
    if content is not None:
        path.write_bytes(content)
    before = everything()
    with pytest.raises(RuntimeError, match=r"Error: bad\.cdae: \w") as caught:
        import_file(path)
    assert "add-on failed" not in str(caught.value)
    assert everything() == before


def test_a_bad_file_does_not_stop_a_batch(tmp_path, capfd):
    assert import_batch(tmp_path, first=ARM, broken=ARM[:200], last=ARM) == {"FINISHED"}
    assert bpy.data.collections.keys() == ["first", "last"]
    assert "broken.cdae" in capfd.readouterr().out


def test_a_failure_halfway_leaves_nothing_behind(mod, monkeypatch):
    def run_out_of_memory(*arguments):
        raise MemoryError

    monkeypatch.setattr(building, "add_world", run_out_of_memory)
    before = everything()
    with pytest.raises(RuntimeError, match="MemoryError"):
        import_file(mod / "art/shapes/left.cdae")
    assert everything() == before


def test_a_shape_in_a_zip_brings_its_texture_packed(mod):
    import_file(mod / "art/shapes/left.cdae")
    assert bpy.data.collections.keys() == ["left"]
    assert bpy.data.images["red.png"].packed_file
    assert bpy.data.images["red.png"].pixels[:] == (1, 0, 0, 1)


def test_a_script_gets_every_shape_of_a_zip(mod):
    import_file(mod)
    assert bpy.data.collections.keys() == ["left", "right"]
    assert bpy.data.images.keys() == ["red.png"]


@pytest.mark.parametrize(("materials", "images"), [(True, ["red.png"]), (False, [])])
def test_asset_folders_are_searched(tmp_path, mod, materials, images):
    path = maps.write_tree(tmp_path, {"loose/arm.cdae": ARM}) / "loose/arm.cdae"
    import_file(path, asset_folders=f"{tmp_path / 'nowhere'}; {mod}", materials=materials)
    assert [each.name for each in bpy.data.images if each.packed_file] == images
    assert bpy.data.objects["sleeve"].material_slots.keys() == ["paint"]


def test_importing_from_edit_mode_leaves_the_edited_object_alone(tmp_path):
    bpy.ops.object.armature_add(enter_editmode=True)
    import_batch(tmp_path, arm=ARM)
    bone_counts = {each.name: len(each.data.bones) for each in objects_of("ARMATURE")}
    assert bone_counts == {"Armature": 1, "arm Armature": 2}
    assert {each.name for each in bpy.context.selected_objects} == {"arm Armature", "sleeve"}


def test_a_batch_is_one_undo_step(tmp_path):
    maps.write_tree(tmp_path, {"a.cdae": ARM, "b.cdae": ARM})
    files = [{"name": "a.cdae"}, {"name": "b.cdae"}]
    bpy.ops.ed.undo_push(message="Before")
    bpy.ops.import_scene.shapeio("EXEC_DEFAULT", True, directory=str(tmp_path), files=files)
    assert len(objects_of("ARMATURE")) == 2
    bpy.ops.ed.undo()
    assert not bpy.data.objects


def test_a_map_comes_through_the_same_operator(tmp_path):
    floor = [(0, 0, 0), (0, 0, 9), (9, 0, 0)]
    files = {
        "0000_0000.trn": maps.encode_ground(heights=3.0),
        "0000_0000.itm": maps.encode_objects(objects=[maps.placed()], paths=["model/lost.bdae"]),
        "0000_0000.nav": maps.encode_navigation(0, 0, floor, [(0, 1, 2)]),
    }
    (path := tmp_path / "vale.bin").write_bytes(maps.encode_pack(files))
    import_file(path, collision=True)
    assert {"vale Ground", "vale Models", "vale Navigation"} <= set(bpy.data.collections.keys())
    assert [o.type for o in bpy.data.collections["vale Stand-ins"].objects if "lost" in o.name] == [
        "EMPTY"
    ]
    assert deviation(shapeio.load(path)) < TOLERANCE
