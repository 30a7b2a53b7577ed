"""The Blender extension: the add-on, shapeio's wheel, a decoder of phone textures, and licences."""

import json
import re
import zipfile
from pathlib import Path

from tools.native import PROJECT

from .common import WORK, drafted, pip_for
from .targets import Target

ADDON = PROJECT / "blender_addon"
MANIFEST = "blender_manifest.toml"
DECODER = "texture2ddecoder==1.0.6"
_NOTICE = re.compile(r".*\.dist-info/(?:licenses/(.*[^/])|(LICENSE.*))")
GPL = Path("/usr/share/common-licenses/GPL-3")


def build_zip(wheel: Path, target: Target, output: Path) -> Path:
    version = wheel.name.split("-")[1]
    wheels = [wheel, _decoder(target)]
    added = {
        "version": version,
        "platforms": [target.name],
        "wheels": [f"./wheels/{each.name}" for each in wheels],
    }
    header = "".join(f"{key} = {json.dumps(value)}\n" for key, value in added.items())
    path = output / f"shapeio-{version}-{target.name}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MANIFEST, header + (ADDON / MANIFEST).read_text("utf-8"))
        for module in sorted(ADDON.rglob("*.py")):
            archive.write(module, module.relative_to(ADDON))
        archive.write(GPL, "COPYING")
        for each in wheels:
            archive.write(each, f"wheels/{each.name}")
            for name, text in _notices(each).items():
                archive.writestr(f"licenses/{each.name.split('-')[0]}/{name}", text)
    return path


def _decoder(target: Target) -> Path:
    """A wheel for one Python version would tie the whole extension to it, so only abi3 will do."""
    folder = WORK / target.name / DECODER
    if not folder.exists():
        with drafted(folder) as draft:
            arguments = ("--no-deps", "--abi", "abi3", "--dest", draft, DECODER)
            pip_for(target.dependency_tag, "download", *arguments)
    return next(folder.glob("*.whl"))


def _notices(wheel: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(wheel) as archive:
        found = filter(None, map(_NOTICE.fullmatch, archive.namelist()))
        return {match[1] or match[2]: archive.read(match[0]) for match in found}
