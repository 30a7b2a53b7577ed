"""The source distribution, and wheels made of its Python files and a compiled extension."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from wheel.wheelfile import WheelFile

from tools.native import PROJECT

from .common import run_module
from .targets import Target

SOURCE_FOLDERS = ("csrc", "shapeio")
SOURCE_FILES = (
    "setup.py",
    "tools/native.py",
    "pyproject.toml",
    "MANIFEST.in",
    "README.md",
    "LICENSE",
)


def copy_sources(folder: Path) -> Path:
    """What a release holds, without anything that an earlier build left in the checkout."""
    built = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    for name in SOURCE_FOLDERS:
        shutil.copytree(PROJECT / name, folder / name, ignore=built)
    for name in SOURCE_FILES:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(PROJECT / name, folder / name)
    return folder


def build_sdist(output: Path) -> Path:
    with tempfile.TemporaryDirectory() as name:
        source = copy_sources(Path(name))
        run_module("build", "--sdist", source)
        (built,) = source.glob("dist/*.tar.gz")
        return Path(shutil.move(built, output / built.name))


def build_pure_wheel(folder: Path) -> Path:
    """All but the extension, which setuptools leaves out if there is no setup.py."""
    source = copy_sources(folder / "source")
    (source / "setup.py").unlink()
    run_module("build", "--wheel", "--no-isolation", "--skip-dependency-check", source)
    return next(source.glob("dist/*.whl"))


def build_wheel(
    pure: Path,
    extension: Path,
    target: Target,
    notices: Mapping[str, Path],
    licences: Iterable[str],
    output: Path,
) -> Path:
    """`notices` are files by their names in the wheel, and `licences` their SPDX identifiers."""
    tag = f"cp311-abi3-{target.wheel_tag}"
    path = output / pure.name.replace("py3-none-any", tag)
    expression = " AND ".join(sorted({"MIT", *licences}))
    listed = "".join(f"\nLicense-File: {name}" for name in notices)
    replacements = {
        "WHEEL": {"py3-none-any": tag, "Root-Is-Purelib: true": "Root-Is-Purelib: false"},
        "METADATA": {"License-Expression: MIT": f"License-Expression: {expression}{listed}"},
    }
    with zipfile.ZipFile(pure) as plain, WheelFile(path, "w") as wheel:
        wheel.write(extension, f"shapeio/{target.extension_file}")
        for member in plain.infolist():
            content = plain.read(member)
            name = member.filename.removeprefix(f"{wheel.dist_info_path}/")
            for old, new in replacements.get(name, {}).items():
                content = content.replace(old.encode(), new.encode(), 1)
            if name != "RECORD":
                wheel.writestr(member, content)
        for name, notice in notices.items():
            wheel.writestr(f"{wheel.dist_info_path}/licenses/{name}", notice.read_bytes())
    return path
