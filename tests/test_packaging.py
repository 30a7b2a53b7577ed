"""The package builds and installs as users would do it, away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.real_files import HAS_CORPUS, PROJECT, real_file
from tests.tools import require_program
from tools.native import LIBRARIES
from tools.release import audits, targets
from tools.release.wheels import copy_sources

MODEL = real_file("pickup_common.cdae") if HAS_CORPUS else PROJECT / "examples" / "truck.cdae"


def run(*command, cwd, check=True, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"} | variables
    result = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=600
    )
    assert result.returncode == 0 or not check, result.stdout + result.stderr
    return result


@pytest.fixture
def source(tmp_path):
    """A copy of what a release holds, as a repository of its own."""
    folder = copy_sources(tmp_path / "source")
    git = [require_program("git"), "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        run(*git, *arguments, cwd=folder)
    return folder


def test_an_install_from_git_reads_a_model_with_numpy_alone(source, tmp_path):
    run(sys.executable, "-m", "venv", "clean", cwd=tmp_path)
    run("clean/bin/pip", "install", f"git+{source.as_uri()}", cwd=tmp_path, CFLAGS="-O0")
    shutil.rmtree(source)
    assert "triangles" in run("clean/bin/shapeio", "info", MODEL, cwd=tmp_path).stdout
    run("clean/bin/shapeio", "convert", MODEL, "out.glb", cwd=tmp_path)
    assert (tmp_path / "out.glb").read_bytes()[:4] == b"glTF"
    (wheel,) = tmp_path.glob("clean/lib/*/site-packages/shapeio3d-*/WHEEL")
    assert "cp311-abi3" in wheel.read_text()


def test_a_missing_library_stops_the_build_with_the_line_that_installs_it(source, tmp_path):
    (tmp_path / "zstd.h").write_text("#error not installed\n")
    command = [sys.executable, "-m", "pip", "wheel", "--no-deps", source]
    result = run(*command, cwd=tmp_path, check=False, CPATH=str(tmp_path))
    assert result.returncode != 0
    for words in ("their headers: zstd.", "apt install", "brew install", "vcpkg install"):
        assert words in result.stdout + result.stderr


def test_a_build_does_not_follow_the_links_that_other_builds_leave(source):
    (source / "build").mkdir()
    for name in ("here", "again"):
        (source / "build" / name).symlink_to(".")
    run(sys.executable, "setup.py", "egg_info", cwd=source)
    listed = (source / "shapeio3d.egg-info" / "SOURCES.txt").read_text().split()
    assert "shapeio/games/beamng/levels/loading.py" in listed


def test_the_set_up_script_installs_every_library():
    words = (PROJECT / "tools" / "setup.sh").read_text().replace('"', " ").split()
    assert {library.packages["apt"] for library in LIBRARIES} <= set(words)


def test_the_audit_refuses_a_library_that_does_not_stand_alone(tmp_path):
    (tmp_path / "bad.c").write_text(
        "int zlibVersion(void), absent(void), PyErr_Clear(void);\n"
        "int leaked(void) { return zlibVersion() + absent() + PyErr_Clear(); }\n"
    )
    run("gcc", "-shared", "-fPIC", "bad.c", "-lz", "-o", "bad.so", cwd=tmp_path)
    faults = set(audits.faults_of(tmp_path / "bad.so", targets.host()))
    assert faults >= {"needs libz.so.1", "lacks absent", "exports leaked", "has no entry point"}
    assert "lacks PyErr_Clear" not in faults
