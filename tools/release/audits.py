"""Checks that a wheel will load on its platform, without running it."""

import json
import re
import sys
from pathlib import Path
from typing import Any

import lief

from .common import run_module
from .targets import Target

SYSTEM_LIBRARIES = {
    "windows": r"python3\.dll|kernel32\.dll|advapi32\.dll|api-ms-win-crt-.*",
    "macos": r"/usr/lib/libsystem\.b\.dylib",
    "linux": r"lib(c|m|pthread)\.so\.\d|ld-linux.*",
}
# The last two are from the linker for macOS.
EXPORTS = r"_?PyInit_\w+|__mh_dylib_header|___dso_handle"
MACHO_FLAT_LOOKUP = -2


def audit(wheel: Path, extension: Path, target: Target) -> None:
    """Deletes the wheel, which holds `extension`, and ends the program if it is not fit."""
    try:
        _check(wheel, extension, target)
    except BaseException:
        wheel.unlink()
        raise


def _check(wheel: Path, extension: Path, target: Target) -> None:
    run_module("abi3audit", "--strict", wheel)
    faults = faults_of(extension, target)
    if target.system == "linux":
        earned = json.loads(run_module("auditwheel", "show", "--json", wheel))["overall_tag"]
        if not earned.startswith("manylinux") or _glibc(earned) > _glibc(target.wheel_tag):
            faults.append(f"is fit only for {earned}")
    if faults:
        sys.exit("\n".join(f"{wheel.name} {fault}" for fault in faults))


def faults_of(extension: Path, target: Target) -> list[str]:
    """What keeps the library from standing alone beside Blender's."""
    lief.logging.disable()
    binary: Any = lief.parse(extension)
    needed, exported, unbound = _linkage(binary, target)
    allowed = SYSTEM_LIBRARIES[target.system]
    faults = [f"needs {name}" for name in needed if not re.fullmatch(allowed, name.lower())]
    faults += [f"lacks {name}" for name in unbound if not re.match("_*Py", name)]
    faults += [f"exports {name}" for name in exported if not re.fullmatch(EXPORTS, name)]
    if not any(name.endswith("PyInit__core") for name in exported):
        faults.append("has no entry point")
    if target.name == "macos-arm64" and not binary.has_code_signature:
        faults.append("is not signed, so Apple's processors would refuse it")
    return faults


def _linkage(binary: Any, target: Target) -> tuple[list[str], list[str], list[str]]:
    """The libraries that it needs, the symbols that it exports, and those left to the process."""
    if target.system == "windows":
        return list(binary.libraries), [each.name for each in binary.exported_functions], []
    if target.system == "macos":
        needed = [each.name for each in binary.libraries if each.command != each.TYPE.ID_DYLIB]
        bindings = (each for each in binary.bindings if each.library_ordinal == MACHO_FLAT_LOOKUP)
        unbound = [each.symbol.name for each in bindings]
    else:
        needed = list(binary.libraries)
        unbound = [
            each.name
            for each in binary.dynamic_symbols
            if each.shndx == 0 and each.binding == each.BINDING.GLOBAL
            if not (each.has_version and each.symbol_version.has_auxiliary_version)
        ]
    return needed, [each.name for each in binary.exported_symbols], unbound


def _glibc(tag: str) -> int:
    return int(tag.split("_")[2])
