"""Choosing among the shapes and levels of a mod, and hearing what it lacks."""

import json
import os

import bpy
import pytest

from blender_addon.importing.batch import Batch
from blender_addon.importing.report import FAILED, TEXT_NAME, TEXTURES, Report
from blender_addon.importing.request import Request
from blender_addon.names import SOURCE
from blender_addon.ui.importer import SHAPEIO_FH_drop
from blender_addon.ui.picker import arguments_for
from tests.builders import cdae
from tests.builders.folders import write_folder, write_zip
from tests.builders.scenes import RED, image
from tests.real_files import PROJECT

from .support import DEFAULTS, import_file, objects_of

ARM = cdae.encode(cdae.samples.arm())
EXAMPLES = PROJECT / "examples"
COVE = EXAMPLES / "levels/cove"
TWINS = {f"art/{name}": (EXAMPLES / name).read_bytes() for name in ("truck.dae", "truck.cdae")}


def level_files():
    files = (path for path in COVE.rglob("*") if path.is_file())
    return {path.relative_to(EXAMPLES).as_posix(): path.read_bytes() for path in files}


def offers(mod):
    return Batch(bpy.context, Request(DEFAULTS, asks=True)).run([str(mod)]).undecided


def choose(mod, **settings):
    return bpy.ops.import_scene.shapeio_choose(**arguments_for(offers(mod)), **settings)


def imported():
    return sorted(os.path.basename(c[SOURCE]) for c in bpy.data.collections if SOURCE in c)


@pytest.fixture
def mod(tmp_path):
    names = ("b/Wall.cdae", "b/gate.cdae", "a/wall_low.cdae", "__MACOSX/a/._wall_low.cdae")
    return write_zip(tmp_path / "mod.zip", dict.fromkeys(names, ARM) | TWINS)


def test_the_rows_are_sorted_and_nothing_is_imported_yet(mod):
    assert [(each.folder, each.title, each.twin) for each in offers(mod)] == [
        ("a", "wall_low.cdae", ""),
        ("art", "truck.cdae", ".cdae"),
        ("art", "truck.dae", ".dae"),
        ("b", "gate.cdae", ""),
        ("b", "Wall.cdae", ""),
    ]
    assert not bpy.data.objects


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"search": "WALL"}, ["Wall.cdae", "wall_low.cdae"]),
        ({"search": "wall b/"}, ["Wall.cdae"]),
        ({"search": "truck"}, ["truck.cdae"]),
        ({"search": "truck", "prefer_dae": True}, ["truck.dae"]),
    ],
)
def test_all_means_all_that_the_search_shows(mod, settings, expected):
    choose(mod, everything=True, **settings)
    assert imported() == expected


def test_a_tick_follows_its_shape_to_the_other_twin(mod):
    arguments = arguments_for(offers(mod))
    for each in arguments["shapes"]:
        each["is_chosen"] = each["name"].endswith(("truck.cdae", "gate.cdae"))
    bpy.ops.import_scene.shapeio_choose(**arguments, prefer_dae=True)
    assert imported() == ["gate.cdae", "truck.dae"]


def test_only_ticked_rows_are_imported(mod):
    shapes = [{"name": each.path, "is_chosen": "gate" in each.title} for each in offers(mod)]
    bpy.ops.import_scene.shapeio_choose(shapes=shapes)
    assert imported() == ["gate.cdae"]


@pytest.mark.parametrize("prefer_dae", [False, True])
def test_twins_that_are_picked_together_count_once(tmp_path, prefer_dae):
    folder = write_folder(tmp_path, TWINS) / "art"
    files = [{"name": path.name} for path in folder.iterdir()]
    bpy.ops.import_scene.shapeio(directory=str(folder), files=files, prefer_dae=prefer_dae)
    assert imported() == ["truck.dae" if prefer_dae else "truck.cdae"]


@pytest.mark.parametrize("write", [write_zip, write_folder])
def test_a_mod_offers_its_levels_and_then_its_shapes(tmp_path, write):
    found = offers(write(tmp_path / "cove.zip", level_files()))
    assert [(each.title, each.is_level) for each in found] == [
        ("cove", True),
        ("fir.cdae", False),
        ("house.cdae", False),
    ]


@pytest.mark.parametrize("options", [{}, {"levels": False}])
def test_a_script_gets_the_shapes_of_a_zip_unless_it_wants_the_level(tmp_path, options):
    mod = write_zip(tmp_path / "mod.zip", level_files())
    import_file(mod, **options)
    assert imported() == ["fir.cdae", "house.cdae"]
    import_file(mod, levels=True)
    assert "cove Ground" in bpy.data.collections


def test_a_script_gets_the_level_of_a_zip_whose_only_shapes_are_dae(tmp_path):
    files = {name: data for name, data in level_files().items() if not name.endswith(".cdae")}
    import_file(write_zip(tmp_path / "mod.zip", files | {"a.dae": TWINS["art/truck.dae"]}))
    assert "cove Ground" in bpy.data.collections


def test_a_level_that_is_chosen_in_the_picker_comes_in(tmp_path):
    choose(write_zip(tmp_path / "mod.zip", level_files()), everything=True, levels=False)
    assert "cove Ground" in bpy.data.collections


def test_a_single_bdae_does_not_hide_the_other_shapes_of_a_zip(tmp_path):
    files = {"arm.cdae": ARM, "windmill.bdae": (EXAMPLES / "windmill.bdae").read_bytes()}
    assert [each.title for each in offers(write_zip(tmp_path / "mod.zip", files))] == list(files)
    assert not bpy.data.objects


@pytest.mark.parametrize("path", [COVE, COVE / "info.json"], ids=["folder", "info"])
def test_a_level_itself_needs_no_choice(path):
    assert offers(path) == []
    assert "cove Ground" in bpy.data.collections


def test_the_options_of_a_level_each_leave_something_out():
    def weight(**options):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        import_file(f"{COVE}{os.sep}", materials=False, **options)
        return sum(len(each.data.vertices) for each in objects_of("MESH"))

    whole = weight()
    corner = {"use_region": True, "region_min": (10, 10), "region_max": (-10, -10)}
    for options in ({"forest": False}, {"roads": False}, {"terrain_step": 4}, corner):
        assert 0 < weight(**options) < whole, options


def test_the_selected_instances_are_made_real():
    import_file(COVE, materials=False)
    before = len(objects_of("MESH"))
    bpy.ops.object.shapeio_make_real()
    assert len(objects_of("MESH")) > before + 20
    assert not bpy.ops.object.shapeio_make_real.poll()


@pytest.mark.parametrize(
    ("files", "holds"),
    [
        ({"skin.dds": b""}, "no shape or level, only 1 .dds file."),
        ({"a.dds": b"", "b.DDS": b"", "c.jbeam": b""}, "only 2 .dds, 1 .jbeam files."),
        ({"inner.zip": b""}, "Unpack it"),
        ({}, "it is empty"),
    ],
)
def test_a_zip_without_a_model_says_what_it_holds_and_what_is_read(tmp_path, files, holds):
    with pytest.raises(RuntimeError, match=r"reads .*\.cdae.*levels") as caught:
        import_file(write_zip(tmp_path / "skins.zip", files))
    assert holds in str(caught.value)


def test_asking_for_the_shapes_of_a_level_that_has_none_is_an_error(tmp_path):
    files = {name: data for name, data in level_files().items() if not name.endswith("dae")}
    with pytest.raises(RuntimeError, match="levels, but no shape"):
        import_file(write_zip(tmp_path / "mod.zip", files), levels=False)


def test_every_failure_is_listed_even_if_nothing_came_in(tmp_path):
    mod = write_zip(tmp_path / "mod.zip", {f"{index}.cdae": ARM[:40] for index in range(8)})
    with pytest.raises(RuntimeError, match="3 more files"):
        import_file(mod)
    assert len(Report.stored().lines(FAILED)) == 8


def test_drops_are_claimed_for_all_but_zips():
    claimed = set(SHAPEIO_FH_drop.bl_file_extensions.split(";"))
    assert claimed >= {".cdae", ".dae", ".dsq", ".mis"}
    assert ".zip" not in claimed


@pytest.fixture
def bare_mod(tmp_path):
    """Sixty shapes, whose one texture is the game's."""
    paint = {"paint": {"class": "Material", "mapTo": "paint", "Stages": [{"colorMap": "/art/red"}]}}
    files = {f"art/{number}.cdae": cdae.encode(cdae.samples.single()) for number in range(60)}
    return write_zip(tmp_path / "bare.zip", files | {"art/main.materials.json": json.dumps(paint)})


def test_warnings_end_in_one_line_and_are_all_kept(bare_mod, tmp_path, capfd):
    import_file(bare_mod)
    (line,) = [each for each in capfd.readouterr().out.splitlines() if each.startswith("Warning")]
    assert "60 files, 60 warnings. Set Game Folder" in line

    import_file(write_folder(tmp_path, {"other/arm.cdae": ARM}) / "other/arm.cdae")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "work.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "work.blend"))
    assert [(cause, len(lines)) for cause, lines in Report.stored().groups()] == [
        ("Missing textures", 60),
        ("Undefined materials", 1),
    ]
    assert "59.cdae: texture '/art/red' was not found" in bpy.data.texts[TEXT_NAME].as_string()


def test_other_warnings_are_grouped_by_their_wording():
    report = Report()
    for name, count in (("a", 1), ("it's", 1200)):
        report.add("x.awd", f"mesh {name!r}: left out {count:,} of its triangles")
    report.add("x.awd", "skipped block 7")
    assert [(cause, len(lines)) for cause, lines in report.groups()] == [
        ("Mesh …: left out … of its triangles", 2),
        ("Skipped block …", 1),
    ]


def test_every_shape_that_a_level_lacks_is_listed(tmp_path):
    lost = [{"class": "TSStatic", "shapeName": f"/art/{number}.dae"} for number in range(30)]
    items = "\n".join(map(json.dumps, lost)).encode()
    import_file(write_folder(tmp_path, {"bay/main/items.level.json": items}) / "bay")
    assert len(Report.stored().lines("Missing shapes")) == 30


def test_locate_textures_repairs_in_place_from_a_games_zips(bare_mod, tmp_path):
    import_file(bare_mod / "art/0.cdae")
    (material,) = bpy.data.materials
    (tmp_path / "game/content").mkdir(parents=True)
    bpy.ops.file.shapeio_locate_textures(filepath=str(tmp_path / "game"))
    assert len(Report.stored().lines(TEXTURES)) == 1

    write_zip(tmp_path / "game/content/art.zip", {"art/red.png": image([[RED]]).data})
    bpy.ops.file.shapeio_locate_textures(filepath=str(tmp_path / "game"))
    (node,) = [each for each in material.node_tree.nodes if each.type == "TEX_IMAGE"]
    assert node.image.pixels[:] == (1, 0, 0, 1)
    assert TEXT_NAME not in bpy.data.texts
