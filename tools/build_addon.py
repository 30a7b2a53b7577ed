"""Builds the Blender extension, dist/shapeio-<version>-<platform>.zip.

The zip holds the add-on and two wheels: shapeio with its C libraries linked in, and a PVR decoder.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
ADDON = PROJECT / "blender_addon"
MANIFEST = "blender_manifest.toml"
WHEEL_SOURCES = ("csrc", "shapeio", "setup.py", "pyproject.toml", "README.md", "LICENSE")
DECODER = "texture2ddecoder==1.0.6"

# A wheel's platform tag, Blender's name for it, and the newest tag that every Blender there loads.
PLATFORMS = (
    (r"(many)?linux.*x86_64", "linux-x64", "manylinux2014_x86_64"),
    (r"(many)?linux.*aarch64", "linux-arm64", "manylinux2014_aarch64"),
    (r"macosx.*arm64", "macos-arm64", "macosx_11_0_arm64"),
    (r"macosx.*x86_64", "macos-x64", "macosx_11_0_x86_64"),
    (r"win_amd64", "windows-x64", "win_amd64"),
    (r"win_arm64", "windows-arm64", "win_arm64"),
)


def pip(*arguments: str | Path, **environment: str) -> None:
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    if subprocess.run(command, env=os.environ | environment).returncode:
        sys.exit(f"pip {arguments[0]} failed; its message is above")


def build_wheel(folder: Path) -> Path:
    """From a copy of the sources, so that nothing from an earlier, dynamic build is reused."""
    source = folder / "source"
    source.mkdir()
    for name in WHEEL_SOURCES:
        if (PROJECT / name).is_dir():
            built = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
            shutil.copytree(PROJECT / name, source / name, ignore=built)
        else:
            shutil.copy(PROJECT / name, source)
    pip("wheel", "--no-deps", "--wheel-dir", folder, source, SHAPEIO_STATIC="1")
    return next(folder.glob("shapeio3d-*.whl"))


def download_decoder(folder: Path, platform_tag: str) -> Path:
    """A wheel for one Python version would tie the whole extension to it, so only abi3 will do."""
    target = ("--python-version", "3.11", "--abi", "abi3", "--platform", platform_tag)
    pip("download", "--no-deps", "--only-binary", ":all:", *target, "--dest", folder, DECODER)
    return next(folder.glob("texture2ddecoder-*.whl"))


def describe(wheel: Path) -> tuple[str, str, str]:
    """Its version, Blender's name for its platform, and the tag to fetch other wheels by."""
    if not wheel.is_file():
        sys.exit(f"{wheel}: no such file")
    if match := re.fullmatch(r"shapeio3d-([^-]+)-cp311-abi3-(.+)\.whl", wheel.name):
        for pattern, platform, tag in PLATFORMS:
            if re.fullmatch(pattern, match[2]):
                return match[1], platform, tag
    sys.exit(f"{wheel.name} is not a cp311-abi3 wheel of shapeio3d for a platform that Blender has")


def write_zip(path: Path, version: str, platform: str, wheels: list[Path]) -> None:
    added = {
        "version": version,
        "platforms": [platform],
        "wheels": [f"./wheels/{wheel.name}" for wheel in wheels],
    }
    header = "".join(f"{key} = {json.dumps(value)}\n" for key, value in added.items())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MANIFEST, header + (ADDON / MANIFEST).read_text("utf-8"))
        for module in sorted(ADDON.rglob("*.py")):
            archive.write(module, module.relative_to(ADDON))
        for wheel in wheels:
            archive.write(wheel, f"wheels/{wheel.name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="bundle this wheel instead of building one")
    parser.add_argument("--output", type=Path, default=PROJECT / "dist", help="the zip's folder")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wheel = arguments.wheel or build_wheel(folder)
        version, platform, tag = describe(wheel)
        draft = folder / f"shapeio-{version}-{platform}.zip"
        write_zip(draft, version, platform, [wheel, download_decoder(folder, tag)])
        arguments.output.mkdir(parents=True, exist_ok=True)
        print(shutil.move(draft, arguments.output / draft.name))


if __name__ == "__main__":
    main()
