"""Shells that expand nothing, pipes with a code page, and names that Windows reserves."""

import csv
import errno
import io
import json
import os
import subprocess
import sys

import pytest

import shapeio
from shapeio.cli import main
from shapeio.cli.console import is_closed_pipe
from shapeio.files.writing import real_path
from tests.builders.folders import write_folder, write_zip
from tests.real_files import PROJECT

FISH = (PROJECT / "examples" / "fish.awd").read_bytes()


def piped(*arguments):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-m", "shapeio", *arguments]
    return subprocess.check_output(command, cwd=PROJECT, env=environment)


def test_a_pipe_gets_utf8_and_csv_gets_the_mark_for_excel(tmp_path):
    write_folder(tmp_path, {"Москва.awd": FISH})
    text = piped("scan", tmp_path, "--csv").decode()
    assert text[0] == "\ufeff"
    assert next(csv.DictReader(io.StringIO(text[1:])))["file"].endswith("Москва.awd")
    assert piped("scan", tmp_path).decode().splitlines()[1].startswith("Москва.awd")


def test_wildcards_are_expanded(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write_folder(tmp_path, {"b.awd": FISH, "a[1].awd": FISH, "c.txt": b""}))
    assert main(["info", "*.awd", "--json"]) == 0
    assert [each["file"] for each in json.loads(capsys.readouterr().out)] == ["a[1].awd", "b.awd"]
    assert main(["convert", "a[1]*", "a.glb"]) == 0
    assert main(["convert", "*.awd", "a.glb"]) == 2
    assert "matches 2" in capsys.readouterr().err
    assert main(["info", "*.dts"]) == 1


def test_an_invalid_argument_is_a_closed_pipe_unless_it_names_a_file():
    assert is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.glb"))
    assert not is_closed_pipe(OSError(errno.ENOSPC, "No space left on device"))


@pytest.mark.parametrize(
    ("resolved", "plain"),
    [(r"\\?\C:\out", r"C:\out"), (r"\\?\UNC\nas\out", r"\\nas\out"), (r"\\nas\out", r"\\nas\out")],
)
def test_real_paths_lose_the_prefix_for_long_names(resolved, plain, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", lambda path: resolved)
        found = real_path("out")
    assert found == plain


def test_threads_that_make_the_same_folders_lose_no_model(tmp_path):
    models = {f"a{i // 20}/b{i // 4}/c/{i}.awd": FISH for i in range(60)}
    archive = write_zip(tmp_path / "mod.zip", models)
    assert main(["convert", str(archive), str(tmp_path / "out"), "-j", "4", "--no-assets"]) == 0
    assert len(list(tmp_path.rglob("*.glb"))) == 60


@pytest.mark.parametrize("name", ["art/aux.awd", "nul", "a:b.awd", "dot./x.awd", "space /x.awd"])
def test_a_member_loads_by_its_path_whatever_it_is_called(name, tmp_path):
    archive = write_zip(tmp_path / "mod.zip", {name: FISH})
    assert shapeio.load(f"{archive}/{name}").location.member.path == name
