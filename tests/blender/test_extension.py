"""The built zip, in a Blender that knows nothing else of shapeio.

SHAPEIO_ADDON_ZIP names a released zip to test. Otherwise one is packed around the extension module
that is in use, which spares a compilation.
"""

import io
import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

import shapeio
from tests.real_files import HAS_CORPUS, PROJECT, real_file

RELEASED = os.environ.get("SHAPEIO_ADDON_ZIP")
NEWER = "99.0.0"
TEXTURED = real_file("misc/container_01_a.cdae") if HAS_CORPUS else PROJECT / "examples/fish.awd"
TRUCK = PROJECT / "examples/truck.cdae"


@pytest.fixture(scope="module")
def extension(tmp_path_factory):
    if RELEASED:
        return Path(RELEASED).absolute()
    from tools.release import extension, targets, wheels

    folder, target = tmp_path_factory.mktemp("dist"), targets.host()
    pure, compiled = wheels.build_pure_wheel(folder), Path(shapeio._core.__file__)
    wheel = wheels.build_wheel(pure, compiled, target, {}, [], folder)
    return extension.build_zip(wheel, target, folder)


def as_newer(content):
    """A zip or a wheel of shapeio, as if of a later release."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name.startswith("wheels/shapeio3d"):
                data = as_newer(data)
            elif name.endswith(("blender_manifest.toml", "shapeio/_version.py", "RECORD")):
                data = data.replace(shapeio.__version__.encode(), NEWER.encode())
            new.writestr(name.replace(shapeio.__version__, NEWER), data)
    return output.getvalue()


def start_blender(folder, *arguments):
    environment = os.environ | {
        "PYTHONPATH": sysconfig.get_path("platlib"),
        "BLENDER_USER_RESOURCES": str(folder / "blender"),
    }
    script = Path(__file__).with_name("fresh_blender.py")
    command = [sys.executable, "-S", "-P", script, *arguments]
    result = subprocess.run(
        command, env=environment, cwd=folder, input="", capture_output=True, text=True
    )
    output = result.stdout + result.stderr
    assert result.returncode == 0, output
    assert "the step is done" in output, output
    assert "Traceback" not in output, output
    return output


def test_it_installs_imports_upgrades_and_uninstalls(extension, tmp_path):
    (tmp_path / "blender").mkdir()
    (newer := tmp_path / "newer.zip").write_bytes(as_newer(extension.read_bytes()))
    output = start_blender(tmp_path, "install_and_upgrade", extension, newer, TEXTURED, TRUCK)
    assert output.count("Restart Blender") == 1
    assert "Restart" not in start_blender(tmp_path, "use_and_disable", NEWER, TEXTURED, TRUCK)
    start_blender(tmp_path, "use_and_uninstall", TEXTURED)
    start_blender(tmp_path, "find_nothing_left")


@pytest.mark.skipif(not RELEASED, reason="needs a released zip; make test-dist names one")
def test_it_carries_every_licence(extension):
    from tools.native import LIBRARIES

    with zipfile.ZipFile(extension) as archive:
        assert b"GNU GENERAL PUBLIC LICENSE" in archive.read("COPYING")
        folders = {name.rpartition("/")[0] for name in archive.namelist()}
    linked = {f"licenses/shapeio3d/{library.recipe.package}" for library in LIBRARIES}
    assert linked | {"licenses/shapeio3d", "licenses/texture2ddecoder"} <= folders


def test_a_script_that_registers_the_sources_can_exit():
    script = "import bpy, blender_addon; blender_addon.register(); bpy.ops.wm.read_homefile()"
    subprocess.run([sys.executable, "-c", script], cwd=PROJECT, check=True, timeout=120)
