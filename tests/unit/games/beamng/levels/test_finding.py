"""What can be opened as a level, and where its files are looked for."""

import pickle

import pytest

import shapeio
from shapeio import UnsupportedError, list_levels, load, load_map
from tests.builders.folders import write_folder, write_zip
from tests.builders.generated_level import example_files
from tests.builders.levels import FOLDER, encode_script, level_files, thing
from tests.real_files import PROJECT

from .support import SHAPE, document, nodes_of, positions, static

MOD = level_files([static(position=[1, 2, 3])], {"art/rock.cdae": SHAPE})
INSIDE = ["", "levels", FOLDER, f"{FOLDER}/info.json", f"{FOLDER}/main/items.level.json"]


def draws_its_rock(scene):
    return positions(scene) == [[1, 2, 3]] and len(scene.flatten().triangles) == 1


@pytest.mark.parametrize("inside", INSIDE)
@pytest.mark.parametrize("write", [write_folder, write_zip])
def test_every_way_to_name_a_level(tmp_path, write, inside):
    source = write(tmp_path / "mod.zip", MOD) / inside
    for scene in load_map(source), load(source), load(list_levels(source)["vale"]):
        assert (scene.format, scene.name, scene.axes.up) == ("level", "vale", "Z")
        assert draws_its_rock(scene)
        assert draws_its_rock(load_map(scene.location))


def test_an_archive_in_memory_and_a_pickle(tmp_path):
    scene = load_map(write_zip(tmp_path / "mod.zip", MOD).read_bytes())
    assert draws_its_rock(pickle.loads(pickle.dumps(scene)))


@pytest.mark.parametrize("folder", ["", "renamed/", "wrapper/levels/copy/"])
@pytest.mark.parametrize("write", [write_folder, write_zip])
def test_a_level_that_is_not_where_its_paths_say(tmp_path, write, folder):
    files = {path.replace(f"{FOLDER}/", folder): content for path, content in MOD.items()}
    assert draws_its_rock(load_map(write(tmp_path / "mod", files) / folder))


def test_one_of_several_levels_is_chosen_by_name(tmp_path):
    other = {"levels/Moor/Moor.mis": encode_script(thing("SimGroup")), "levels/Moor/old.mis": b""}
    backup = {f"{FOLDER}/backup/main/items.level.json": b"", "__MACOSX/levels/._a.mis": b""}
    mod = write_zip(tmp_path / "mod.zip", MOD | other | backup)
    assert list(list_levels(mod)) == ["Moor", "vale"]
    assert draws_its_rock(load(mod, name="VALE"))
    for name in None, "fen":
        with pytest.raises(UnsupportedError, match="the levels here are Moor, vale"):
            load_map(mod, name=name)


def test_a_folder_of_missions(tmp_path):
    write_folder(tmp_path, {"levels/a.mis": b"", "levels/b.mis": b"", "levels/c/c.mis": b""})
    assert list(list_levels(tmp_path)) == ["a", "b", "c"]
    assert "lists no objects" in load(tmp_path / "levels/a.mis").warnings[0]


def test_a_vehicle_is_no_level(tmp_path):
    write_folder(tmp_path, {"vehicles/van/info.json": b"{}"})
    assert list_levels(tmp_path) == list_levels(tmp_path / "vehicles/van/info.json") == {}
    with pytest.raises(UnsupportedError, match="BeamNG level"):
        load_map(tmp_path)


def test_the_games_archives_supply_shapes(tmp_path):
    objects = [thing("TSStatic", shapeName="/ART/shapes/Rock.DAE", position=[1, 2, 3])]
    mod = write_folder(tmp_path / "mod", level_files(objects))
    (tmp_path / "game/content").mkdir(parents=True)
    write_zip(tmp_path / "game/content/art.zip", {"art/shapes/rock.cdae": SHAPE})
    assert load_map(mod).extras["missing_models"] == ["/ART/shapes/Rock.DAE"]
    assert draws_its_rock(load_map(mod, assets=tmp_path / "game"))


def test_without_assets_nothing_outside_the_level_is_opened(tmp_path):
    objects = [thing("TSStatic", shapeName=path) for path in ("art/a.dae", "../../../out.dae")]
    files = level_files(objects) | {"art/a.cdae": SHAPE, "../out.cdae": SHAPE}
    level = write_folder(tmp_path / "mod", files) / FOLDER
    assert not load(level).meshes
    inside, outside = nodes_of(load(level, assets=True), "TSStatic")
    assert (inside.mesh, outside.mesh) == (0, None)


@pytest.mark.parametrize("place", ["Documents", "me/Downloads"])
def test_a_mod_among_a_users_files_is_searched_without_them(tmp_path, place):
    paths = f"/{FOLDER}/a.dae", "/levels/moor/b.dae", "/art/c.dae", "/taxes/d.dae"
    files = level_files([thing("TSStatic", shapeName=path) for path in paths])
    files |= {path[1:].replace(".dae", ".cdae"): SHAPE for path in paths}
    paint = thing("Material", mapTo="paint", colorMap="/art/paint.png")
    files |= {f"{FOLDER}/main.materials.json": document(paint=paint), "art/paint.png": b"picture"}
    folder = write_folder(tmp_path / place, files)
    scene = load_map(folder / FOLDER)
    assert scene.extras["missing_models"] == ["/taxes/d.dae"]
    assert load(folder / FOLDER / "a.cdae", assets=True).images[0].read() == b"picture"
    assert scene.images[0].read() == b"picture"

    wrapped = {f"{place}/{path}": content for path, content in files.items()}
    assert load_map(write_zip(tmp_path / "mod.zip", wrapped)).extras["missing_models"] == []


@pytest.mark.parametrize(
    ("others", "is_mod"), [([], True), (range(20), False), ([*range(20), "content"], True)]
)
def test_a_folder_of_many_projects_is_no_mod(tmp_path, others, is_mod):
    paths = "/levels/moor/b.dae", "/custom/d.dae"
    files = level_files([thing("TSStatic", shapeName=path) for path in paths])
    files |= {path[1:]: SHAPE for path in paths} | {f"{name}/notes.txt": b"" for name in others}
    scene = load_map(write_folder(tmp_path, files) / FOLDER)
    assert scene.extras["missing_models"] == ([] if is_mod else ["/custom/d.dae"])


def test_progress_rises_to_its_total(level):
    calls = []
    level([static()], {"art/rock.cdae": SHAPE}, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert (calls[0], calls[-1]) == ((0, 100), (100, 100))


@pytest.mark.parametrize(
    "option", [{"region": (0, 0, 1)}, {"region": (2, 0, 1, 1)}, {"lod": -1}, {"terrain_step": 0}]
)
def test_senseless_options(level, option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must be"):
        level([], **option)


def test_the_example_is_whole():
    examples = PROJECT / "examples"
    assert all((examples / path).is_file() for path in example_files())
    scene = shapeio.load_map(examples / "levels/cove")
    assert scene.warnings == []
    drawn = [row["class"] for row in scene.table("placements") if row["drawn"]]
    assert (drawn.count("TSStatic"), drawn.count("ForestItem")) == (7, 90)
