"""A .dae with `assets=`: its TSShapeConstructor, definitions and images."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders import cdae
from tests.builders.cdae.shape import Node, Sequence
from tests.builders.dae import (
    animation,
    document,
    element,
    material,
    node,
    samples,
    shows,
    triangle,
)
from tests.builders.folders import write_folder, write_zip

from .support import corners, lods, objects, warned
from .test_materials import image, mapped, term

DEFINED = json.dumps({name: {"class": "Material", "mapTo": name} for name in ("bark", "slot")})
TIMELINE = document(
    animation("a/t.X", np.arange(31) / 30, np.arange(31)),
    node("a", element("translate", [0, 0, 0], sid="t")),
)


def script(*calls, name="x", **fields):
    settings = "".join(f'{key} = "{value}";' for key, value in fields.items())
    body = "".join(f"%this.{call};" for call in calls)
    return (
        f'singleton TSShapeConstructor(C) {{ baseShape = "./{name}.dae"; {settings} }};\n'
        f"function C::onLoad(%this) {{ {body} }}"
    )


@pytest.fixture
def load_mod(tmp_path):
    def load(shape, constructor=None, files=None):
        files = {"x.dae": shape, "main.materials.json": DEFINED} | (files or {})
        files |= {"x.cs": constructor} if constructor else {}
        write_folder(tmp_path / "art/shapes", {name: text.encode() for name, text in files.items()})
        return shapeio.load(tmp_path / "art/shapes/x.dae", assets=True)

    return load


def test_the_constructor_counts_only_with_assets(tmp_path):
    files = {"x.dae": samples.tree(), "x.cs": script(unit=0.5, matNamePrefix="old_")}
    path = write_zip(tmp_path / "mod.zip", files) / "x.dae"
    plain, steered = shapeio.load(path), shapeio.load(path, assets=True)
    assert_allclose(corners(steered), corners(plain) / 2)
    assert (plain.materials[0].name, steered.materials[0].name) == ("bark", "old_bark")
    assert steered.name == "x"


def test_up_axis_and_node_scale(load_mod):
    shape = document(
        triangle(), node("a", element("scale", [5, 5, 5]), shows()), node("b", shows("x"))
    )
    scene = load_mod(shape, script(upAxis="Y_AXIS", ignoreNodeScale=1, unit="many"))
    assert (scene.axes.up, corners(scene).max()) == ("Y", 1)
    assert warned(scene, "names '#x'", "unit is 'many', not a number")


def test_lod_types(load_mod):
    flat = document(triangle(), node("a40", shows()))
    assert objects(load_mod(flat, script(lodType="TrailingNumber"))) == [("a", 40)]
    single = load_mod(samples.tree(), script(lodType="SingleSize", singleDetailSize=7))
    assert objects(single) == [("Colmesh-1", 7), ("tree_a300", 7), ("tree_a40", 7)]


def test_what_is_never_imported(load_mod):
    empties = [node(name) for name in ("EnvLight", "envoy", "lamp1", "lamp12")]
    shape = document(
        triangle(), triangle("h"), empties, node("envelope", shows()), node("rig_x", shows("h"))
    )
    patterns = {"neverImport": "env*\\tlamp?", "alwaysImport": "*v*Y*", "neverImportMesh": "*_x"}
    scene = load_mod(shape, script(**patterns))
    assert [each.name for each in scene.nodes] == ["envoy", "lamp12", "envelope", "rig_x"]
    assert (objects(scene), scene.warnings) == ([("envelope", 2)], [])


def test_the_origin_is_adjusted_in_motion_too(load_mod):
    place = element("translate", [4, 4, 4], sid="t")
    shape = document(triangle(), animation("a/t.Z", [0, 1], [4, 6]), node("a", place, shows()))
    assert_allclose(corners(load_mod(shape, script(adjustFloor=1)))[0, 0], [4, 4, 0])
    scene = load_mod(shape, script(adjustCenter="true"))
    assert_allclose(corners(scene, animation=0, time=1)[0, 0], [-0.5, -0.5, 2])


def test_lod_edits(load_mod):
    calls = (
        'setDetailLevelSize("40", "500")',
        'addImposter("10", "6", "0", "0", "128", "true", "0")',
        'removeDetailLevel("5")',
        'setMeshSize("Colmesh -1", "-2")',
        'setDetailLevelSize("big")',
        'removeNode("nulldetail5")',
    )
    scene = load_mod(samples.tree(), script(*calls))
    assert [(name, kind) for name, kind, _ in lods(scene)] == [
        ("detail500", "visible"),
        ("detail300", "visible"),
        ("bbDetail10", "imposter"),
        ("Collision-1", "collision"),
        ("Collision-2", "collision"),
    ]
    assert objects(scene) == [("Colmesh", -2), ("tree_a", 300), ("tree_a", 500)]
    assert scene.lods[2].extras["imposter_dimension"] == 128
    assert scene.extras["unapplied_calls"] == [["removenode", "nulldetail5"]]
    assert warned(scene, "skipped setdetaillevelsize(big)")


def test_removed_lods_take_their_meshes(load_mod):
    calls = 'removeDetailLevel("300")', "removeImposter()", 'addImposter("40")', 'addImposter("1")'
    scene = load_mod(samples.tree(), script(*calls))
    assert [size for _, _, size in lods(scene)] == [40, 5, 1, -1]
    assert objects(scene) == [("Colmesh", -1), ("tree_a", 40)]


def x_at(scene, clip, time):
    return scene.world_matrices(animation=clip, time=time)[0, 0, 3]


def test_clips_are_cut_from_the_timeline(load_mod):
    calls = (
        'renameSequence("ambient", "timeline")',
        'addSequence("timeline", "run", "6", "12", "1", "0")',
        'addSequence("timeline", "end", "27", "-1")',
        'addSequence("timeline", "END")',
        'setSequenceCyclic("end", "0")',
        'removeSequence("timeline")',
        'addSequence("timeline", "late")',
    )
    scene = load_mod(TIMELINE, script(*calls))
    assert [(each.name, each.cyclic) for each in scene.animations] == [
        ("run", True),
        ("end", False),
    ]
    assert_allclose([each.duration for each in scene.animations], [0.2, 0.1])
    assert_allclose([x_at(scene, "run", time) for time in (0, 0.05, 0.2)], [6, 7.5, 12], atol=1e-4)
    assert warned(scene, "were not found: 'timeline'")


def test_clips_from_other_files_are_cut_by_their_own_scripts(load_mod):
    files = {
        "anims/all.dae": TIMELINE,
        "anims/all.cs": script('addSequence("ambient", "Back", "15", "30")', name="all", unit=2),
        "anims/bad.dae": TIMELINE[:300],
    }
    sources = "./anims/all.dae Back", "./anims/all.dae", "./anims/bad.dae", "./gone.dae"
    calls = [f'addSequence("{source}", "clip{index}")' for index, source in enumerate(sources)]
    scene = load_mod(document(node("b"), node("a")), script(*calls), files)
    starts = [scene.world_matrices(animation=each, time=0)[1, 0, 3] for each in scene.animations]
    assert starts == pytest.approx([30, 0])
    assert warned(scene, "could not read a clip file", "not found: 'bad.dae', 'gone.dae'")


def compiled(clip="ambient"):
    """The twin of TIMELINE."""
    timeline = Sequence(clip, 1, 31, translations={0: [(x, 0, 0) for x in range(31)]})
    return cdae.encode(cdae.samples.single(node=Node("a"), sequences=[timeline]), 26)


@pytest.mark.parametrize("twin", ["x.dae", "x.cached.dts"])
def test_either_twin_has_the_clips_of_the_script(tmp_path, twin):
    calls = (
        'addSequence("ambient", "run", "6", "12")',
        'addSequence("./all.dae Back", "back")',
        'removeSequence("ambient")',
    )
    files = {
        "x.dae": TIMELINE,
        "x.cached.dts": compiled(),
        "x.cs": script(*calls),
        "all.cached.dts": compiled(),
        "all.cs": script('addSequence("ambient", "Back", "15", "30")', name="all"),
    }
    scene = shapeio.load(write_zip(tmp_path / "mod.zip", files) / twin, assets=True)
    assert [each.name for each in scene.animations] == ["run", "back"]
    assert_allclose([each.duration for each in scene.animations], [0.2, 0.5])
    assert_allclose([x_at(scene, name, 0.1) for name in ("run", "back")], [9, 18], atol=1e-4)


def test_a_dsq_comes_whole_as_in_the_engine_and_later_calls_cut_it(tmp_path):
    timeline = Sequence("all", 1, 31, translations={0: [(x, 0, 0) for x in range(31)]})
    dsq = cdae.encode_dsq(cdae.samples.single(node=Node("a"), sequences=[timeline]))
    calls = 'addSequence("./a.dsq", "run", "6", "18")', 'addSequence("run", "stop", "9", "-1")'
    files = {"x.dts": compiled(), "a.dsq": dsq, "x.cs": script(*calls)}
    scene = shapeio.load(write_zip(tmp_path / "mod.zip", files) / "x.dts", assets=True)
    assert_allclose([each.duration for each in scene.animations], [1, 1, 0.7])
    assert_allclose([x_at(scene, name, 0) for name in ("run", "stop")], [0, 9], atol=1e-4)


def test_a_shape_that_was_stored_cut_stays_as_it_is(tmp_path):
    files = {"x.cdae": compiled("run"), "x.cs": script('addSequence("ambient", "run", "6", "12")')}
    scene = shapeio.load(write_zip(tmp_path / "mod.zip", files) / "x.cdae", assets=True)
    assert [(each.name, each.duration) for each in scene.animations] == [("run", 1)]
    assert not any("clips" in each for each in scene.warnings)


def with_look(name, *terms, path="a.png"):
    paint = material(name, element("phong", *terms))
    return document(triangle(), image(path=path), paint, node("a", shows(slot=name)))


def test_a_definition_replaces_the_whole_effect(load_mod):
    scene = load_mod(with_look("bark", mapped("diffuse"), term("emission", "color", [1, 1, 1])))
    (bark,) = scene.materials
    assert (bark.emissive, bark.textures, scene.images, scene.warnings) == ((0, 0, 0), {}, [], [])
    assert "definition" in bark.extras


@pytest.mark.parametrize(
    ("path", "file"),
    [
        ("maps/a%20b.png", "maps/a b.png"),
        ("C:\\work\\Leaf.psd", "leaf.dds"),
        ("/home/me/leaf.png", "deep/down/leaf.png"),
        ("gone.png", "paint.png"),
    ],
)
def test_without_a_definition_the_files_own_image_is_found(load_mod, path, file):
    scene = load_mod(with_look("paint", mapped("diffuse"), path=path), files={file: "found"})
    (found,) = scene.images
    assert (bytes(found.read()), scene.materials[0].textures["base_color"].image) == (b"found", 0)


def test_an_image_outside_the_mod_is_not_opened(load_mod, tmp_path_factory):
    (outside := tmp_path_factory.mktemp("outside") / "a.png").write_bytes(b"private")
    scene = load_mod(with_look("paint", mapped("diffuse"), path=outside.as_uri()))
    assert not scene.images[0].is_available
    assert warned(scene, "was not found", "no material file defines 'paint'")


@pytest.mark.parametrize(
    ("folder", "files", "is_missed"),
    [
        ("chair", {}, False),
        ("vehicles/car", {}, True),
        ("chair", {"main.materials.json": DEFINED}, True),
        ("vehicles/car", {"a.png": "found"}, False),
    ],
    ids=["elsewhere", "in a mod", "among definitions", "textured"],
)
def test_a_definition_is_missed_only_in_a_game(tmp_path, folder, files, is_missed):
    look = mapped("diffuse") if "a.png" in files else term("diffuse", "color", [1, 0, 0, 1])
    files = {f"{folder}/{name}": text for name, text in files.items()}
    mod = write_zip(tmp_path / "mod.zip", files | {f"{folder}/x.dae": with_look("paint", look)})
    scene = shapeio.load(mod / folder / "x.dae", assets=True)
    assert warned(scene, *["no material file defines 'paint'"] * is_missed)
