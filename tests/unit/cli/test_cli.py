import csv
import io
import json
import os
import shutil
import subprocess
import sys

import numpy as np
import PIL.Image
import pytest

import shapeio
from shapeio.cli import main
from tests.builders.folders import write_folder, write_zip
from tests.builders.scenes import square_scene
from tests.gltf_reader import Glb
from tests.real_files import PROJECT

TRUCK = (PROJECT / "examples" / "truck.cdae").read_bytes()
MODULE = [sys.executable, "-m", "shapeio"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write_folder(tmp_path, {"truck.cdae": TRUCK, "cut.cdae": TRUCK[:300]}))

    def command(line, code=0):
        assert main(line.split()) == code
        return capsys.readouterr()

    return command


def files_in(folder):
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_module_has_a_version_and_an_exit_code():
    version = subprocess.run([*MODULE, "--version"], cwd=PROJECT, capture_output=True, text=True)
    assert version.stdout == f"shapeio {shapeio.__version__}\n"
    assert subprocess.run([*MODULE, "info", "missing"], cwd=PROJECT).returncode == 1


def test_closed_pipe_is_quiet():
    command = [*MODULE, "dump", "examples/truck.cdae", "--all"]
    with subprocess.Popen(
        command, cwd=PROJECT, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as job:
        job.stdout.close()
        assert (job.stderr.read(), job.wait()) == (b"", 141)


@pytest.mark.parametrize("command", ["", "info", "dump", "convert", "thumbnail", "scan"])
def test_help_has_examples(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert f"examples:\n  shapeio {command}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("", 2, "COMMAND"),
        ("info missing.cdae", 1, "missing.cdae: No such file"),
        ("dump cut.cdae", 1, "cut.cdae: "),
        ("info truck.cdae --limit elements=1", 1, "elements"),
        ("info truck.cdae --limit size=1", 2, "memory_bytes"),
        ("convert cut.cdae a.glb", 1, "cut.cdae: "),
        ("convert truck.cdae a.fbx", 2, ".glb, .gltf, .obj, .cdae, .dae, .awd"),
        ("convert truck.cdae a.glb --format obj", 2, "contradicts"),
        ("convert truck.cdae a.glb --lod 5", 2, "no LOD 5"),
        ("convert truck.cdae nowhere/a.glb", 1, "a.glb: No such file"),
        ("thumbnail truck.cdae truck.cdae", 2, ".png"),
        ("thumbnail truck.cdae --clip fly", 2, "no clip 'fly'"),
        ("thumbnail truck.cdae --size 0", 2, "size"),
        ("thumbnail truck.cdae --view up", 2, "corner"),
        ("scan . -j 0", 2, "from 1"),
        ("scan missing", 1, "missing"),
    ],
)
def test_error_is_one_line_and_writes_nothing(run, tmp_path, line, code, words):
    out, err = run(line, code)
    assert (out, err.count("\n")) == ("", 1)
    assert words in err
    assert files_in(tmp_path) == ["cut.cdae", "truck.cdae"]


def test_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm", None)
    assert "pip install 'shapeio3d[progress]'" in run("scan . --progress", 1).err


def test_info_goes_on_after_a_bad_file(run):
    assert "detail200" in run("info cut.cdae truck.cdae", 1).out
    (record,) = strict_json(run("info cut.cdae truck.cdae --json", 1).out)
    assert record == strict_json(run("info truck.cdae --json").out)
    assert (record["version"], record["tables"]["lods"][0]["name"]) == ("31", "detail200")


def test_dump_has_all_extras_and_arrays(run):
    scene, tree = shapeio.load("truck.cdae"), strict_json(run("dump truck.cdae --json").out)
    assert tree["extras"].keys() == scene.extras.keys()
    assert [row["size"] for row in tree["extras"]["details"]] == [lod.size for lod in scene.lods]
    positions = tree["meshes"][0]["vertex_buffers"][0]["positions"]
    assert positions == scene.meshes[0].primitives[0].positions.tolist()
    short, full = run("dump truck.cdae").out, run("dump truck.cdae --all").out
    assert all(f"\n  {key}:" in short for key in scene.extras)
    assert " more\n" in short
    assert " more\n" not in full


@pytest.mark.parametrize("line", ["info x", "info x --json", "dump x", "dump x --json"])
def test_no_escape_code_or_nan_reaches_the_terminal(run, monkeypatch, line):
    scene, name = square_scene(), "a\x1b[2J\x9b\x07\u202e"
    scene.meshes[0].name = scene.version = name
    scene.warnings, scene.extras = [name], {name: [name, b"\x1b", np.float32("nan")]}
    monkeypatch.setattr("shapeio.cli.common.load", lambda *arguments, **options: scene)
    out = run(line).out
    assert out.replace("\n", "").isprintable()
    assert "[2J" in (str(strict_json(out)) if "json" in line else out)


def test_thumbnail_is_what_python_draws(run):
    shutil.copy(PROJECT / "examples" / "truck.dae", ".")
    run("thumbnail truck.dae --size 40x30 --view=-60,10 --clip 0 --time 1 --lod 1 --no-assets")
    scene = shapeio.load("truck.dae")
    picture = scene.thumbnail((40, 30), view=(-60, 10), animation="tip", time=1, lod=1)
    assert np.array_equal(PIL.Image.open("truck.png"), picture)


def test_convert_warns_unless_quiet(run, tmp_path):
    assert "warning: only one LOD" in run("convert truck.cdae a.glb").err
    assert run("convert truck.cdae b.glb --quiet") == ("", "")
    assert (tmp_path / "a.glb").read_bytes()[:4] == b"glTF"


def test_convert_mirrors_a_folder_and_reports_bad_files(run, tmp_path):
    write_zip(tmp_path / "mod.zip", {"art/a.cdae": TRUCK, "art/A.dts": TRUCK, "art/a.json": "{}"})
    out, err = run("convert . out -j 2", 1)
    assert files_in(tmp_path / "out") == ["mod/art/A-2.glb", "mod/art/a.glb", "truck.glb"]
    assert out == "converted 3 of 4 files into out\n"
    assert "cut.cdae: " in err


def test_member_names_stay_inside_the_output_folder(run, tmp_path):
    names = ["../../up.cdae", "/root.cdae", "C:\\drive.cdae", "a\x1b[2J.cdae", "nul.cdae"]
    write_zip(tmp_path / "mod.zip", dict.fromkeys(names, TRUCK))
    assert "\x1b" not in run("convert mod.zip out/deep").err
    expected = ["C_/drive", "_nul", "a_[2J", "root", "up"]
    assert files_in(tmp_path / "out") == [f"deep/{name}.glb" for name in expected]


@pytest.mark.skipif(os.name == "nt", reason="needs links")
def test_link_in_the_output_folder_is_not_followed(run, tmp_path):
    write_zip(tmp_path / "mod.zip", {"link/a.cdae": TRUCK})
    for name in "out", "elsewhere":
        (tmp_path / name).mkdir()
    (tmp_path / "out" / "link").symlink_to(tmp_path / "elsewhere")
    assert "leads out" in run("convert mod.zip out", 1).err
    assert files_in(tmp_path / "elsewhere") == []


def test_convert_never_replaces_an_input(run, tmp_path):
    folder = write_folder(tmp_path / "in", {"a.cdae": TRUCK, "a.glb": TRUCK})
    assert "would replace an input" in run("convert in/a.glb in/a.glb", 1).err
    run("convert in in")
    assert files_in(folder) == ["a-2.glb", "a-3.glb", "a.cdae", "a.glb"]
    assert (folder / "a.glb").read_bytes() == TRUCK


def test_convert_of_nothing_fails(run, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "no model" in run("convert empty out", 1).err


def test_scan_as_table_json_and_csv(run, tmp_path):
    out, err = run("scan .", 1)
    assert [line.split()[0] for line in out.splitlines()] == ["file", "cut.cdae", "truck.cdae"]
    assert err == "shapeio: 1 of 2 files could not be read\n"
    assert strict_json(run("scan . --json", 1).out) == shapeio.scan(".")

    write_folder(tmp_path / "=SUM(1)", {"a;@b.cdae": TRUCK})
    (row,) = csv.DictReader(io.StringIO(run("scan =SUM(1) --csv").out))
    assert row["file"] == os.path.join("'=SUM(1)", "a;'@b.cdae")
    assert float(row["min_y"]) == pytest.approx(-2.35)


def test_lod_is_chosen_by_name_too(run, tmp_path):
    run("convert truck.cdae hull.glb --lod Collision-1")
    assert len(Glb(tmp_path / "hull.glb").corners()) == 12
    assert "detail200, detail20" in run("thumbnail truck.cdae --lod far", code=2).err


def test_game_formats_keep_every_lod_and_take_their_options(run, tmp_path):
    run("convert truck.cdae small.cdae --compression zstd")
    small = shapeio.load(tmp_path / "small.cdae")
    assert (len(small.lods), small.extras["header"]["compression"]) == (3, True)
    assert "compression" in run("convert truck.cdae a.glb --compression zstd", code=2).err


def test_a_level_takes_its_options(run, tmp_path):
    shutil.copytree(PROJECT / "examples" / "levels", tmp_path / "mod" / "levels")

    def meshes(options):
        tables = strict_json(run(f"info mod/levels/cove --json {options}").out)["tables"]
        return {row["name"]: row["instances"] for row in tables["meshes"]}

    assert "fir" not in meshes("--no-forest")
    assert 0 < meshes("--region 0 0 64 64")["fir"] < meshes("")["fir"]
    assert "least" in run("info mod/levels/cove --region 9 9 0 0", code=2).err
    assert "also a level" in run("scan mod").err


def test_a_mod_with_a_level_and_a_vehicle_offers_both(run, tmp_path):
    shutil.copytree(PROJECT / "examples" / "levels", tmp_path / "mod" / "levels")
    shutil.make_archive("level", "zip", "mod")
    shutil.make_archive("both", "zip", write_folder(tmp_path / "mod", {"vehicles/t.cdae": TRUCK}))

    assert run("info level.zip").err == ""
    assert "level cove; `shapeio scan` lists 1 model beside it" in run("info both.zip").err
    assert "level cove; `shapeio scan` lists 1 model beside it" in run("info mod").err
    assert run("info mod/levels/cove").err == ""
    assert "--level cove" in run("convert both.zip shapes").err
    assert "vehicles/t.glb" in files_in(tmp_path / "shapes")
    assert "also a level" not in run("convert both.zip level --level cove").err
    assert files_in(tmp_path / "level") == ["cove.glb"]


def test_converting_a_folder_into_itself_keeps_the_source_of_a_twin(run, tmp_path):
    mod = write_folder(tmp_path / "mod", {"a.cdae": TRUCK, "a.dae": b"the artist's work"})
    run("convert mod mod --format dae")
    assert (mod / "a.dae").read_bytes() == b"the artist's work"
    assert files_in(mod) == ["a-2.dae", "a.cdae", "a.dae"]
