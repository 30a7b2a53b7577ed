"""Compiles the extension and its libraries with zig, whose cache makes a second build quick."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import ziglang

from tools import native

from . import headers
from .common import WORK, run
from .debian import Source
from .targets import Target

ZIG_FOLDER = Path(ziglang.__file__).parent
ZIG = ZIG_FOLDER / "zig"
# With a section for each function, the linker drops all that shapeio does not call.
COMMON_FLAGS = ("-g0", "-DNDEBUG", "-fPIC", "-ffunction-sections", "-fdata-sections")


class Unit(NamedTuple):
    """A file to compile."""

    root: Path
    path: Path
    flags: list[str]


def build_extension(target: Target, sources: list[Source]) -> Path:
    os.environ["ZIG_GLOBAL_CACHE_DIR"] = os.environ["ZIG_LOCAL_CACHE_DIR"] = str(WORK / "zig")
    units = [unit for source in sources for unit in _library_units(target, source)]
    units += _own_units(target, sources)
    with ThreadPoolExecutor(int(os.environ.get("JOBS") or os.cpu_count() or 1)) as pool:
        jobs = [pool.submit(_compile, target, unit) for unit in units]
    if errors := [str(job.exception()) for job in jobs if job.exception()]:
        sys.exit("\n".join(errors))
    objects = [job.result() for job in jobs]
    output = WORK / target.name / target.extension_file
    _cc(target, native.OPTIMIZATION, "-shared", "-s", "-o", output, *objects, *_link_flags(target))
    return output


def runtime_notices(target: Target) -> dict[str, Path]:
    """The licences of what the compiler itself links in."""
    notices = {"zig/LICENSE": ZIG_FOLDER / "LICENSE"}
    if target.system == "windows":
        notices["mingw-w64/COPYING"] = ZIG_FOLDER / "lib" / "libc" / "mingw" / "COPYING"
    return notices


def _cc(target: Target, *arguments: str | Path, cwd: Path | None = None) -> None:
    run(ZIG, "cc", "-target", target.triple, *arguments, cwd=cwd)


def _compile(target: Target, unit: Unit) -> Path:
    name = unit.path.relative_to(unit.root).with_suffix(".o")
    output = WORK / target.name / "objects" / unit.root.name / name
    output.parent.mkdir(parents=True, exist_ok=True)
    flags = [*COMMON_FLAGS, native.HIDDEN_SYMBOLS, *native.MACRO_FLAGS, *unit.flags]
    _cc(target, *flags, "-c", unit.path, "-o", output, cwd=unit.root)
    return output


def _usage_flags(source: Source) -> list[str]:
    includes = [f"-isystem{source.folder / each}" for each in source.recipe.includes.split()]
    return includes + source.recipe.macros.split()


def _library_units(target: Target, source: Source) -> list[Unit]:
    recipe = source.recipe
    special = recipe.windows_sources if target.system == "windows" else recipe.unix_sources
    flags = ["-O2", "-w", *_usage_flags(source), *recipe.own_flags.split()]
    paths = source.matching(f"{recipe.sources} {special}")
    return [Unit(source.folder, path, flags) for path in paths]


def _own_units(target: Target, sources: list[Source]) -> list[Unit]:
    flags = [
        native.OPTIMIZATION,
        *native.LANGUAGE_FLAGS,
        *native.WARNING_FLAGS,
        "-Wno-enum-float-conversion",  # the C code names its constants with enums
        "-Wno-error=deprecated-declarations",  # the libraries are whichever Debian has today
        "-D{}={}".format(*native.LIMITED_API),
        *(f"-D{each.optional_macro}" for each in native.LIBRARIES if each.optional_macro),
        "-Icsrc",
        f"-isystem{headers.python_headers(target)}",
        f"-isystem{headers.numpy_headers(target)}",
        *(flag for source in sources for flag in _usage_flags(source)),
    ]
    root = native.PROJECT
    return [Unit(root, root / path, flags) for path in native.project_files("*.c")]


def _link_flags(target: Target) -> list[str]:
    """Blender has its own zstd, zlib and expat, so nothing but the entry points may be exported."""
    folder = WORK / target.name
    if target.system == "windows":
        definition, library = folder / "python3.def", folder / "python3.lib"
        definition.write_text(headers.stable_abi_definition())
        run(ZIG, "dlltool", "-m", "i386:x86-64", "-d", definition, "-l", library)
        return [str(library)]
    if target.system == "macos":
        return ["-Wl,-undefined,dynamic_lookup", "-Wl,-dead_strip"]
    (folder / "exports").write_text("{ global: PyInit_*; local: *; };\n")
    return [f"-Wl,--version-script={folder / 'exports'}"]
