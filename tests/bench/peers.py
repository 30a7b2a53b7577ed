"""The library against other readers, each taken from a folder that the caller names."""

import importlib
import io
import json
import struct
import subprocess
import sys
import tempfile
import types
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import shapeio
from tests.real_files import CORPUS, EXPECTED, real_file

from .library import inflate
from .measuring import median_seconds, speedup


def import_alone(folder, module):
    """A module of an add-on, without running the add-on's own start-up."""
    import bpy  # noqa: F401 - both peers import modules that only exist once Blender has started

    package = types.ModuleType(f"peer_{module}")
    package.__path__ = [str(folder)]
    sys.modules[package.__name__] = package
    return importlib.import_module(f"{package.__name__}.{module}")


def cdae_rows(read, name):
    """With and without the one file that is compressed, and then only reading the files."""
    every = [str(CORPUS / key) for key, want in EXPECTED.items() if want.get("version") == "31"]
    plain = [path for path in every if "recompressed" not in path]
    cases = [
        (f"`load` of all {len(every)} v31 files", shapeio.load, every),
        (f"`load` of the {len(plain)} uncompressed ones", shapeio.load, plain),
        ("Only reading those, for scale", lambda path: shapeio.Location(path).read(), plain),
    ]
    for work, ours, paths in cases:
        with redirect_stdout(io.StringIO()):
            calls = (partial(read_all, reader, paths) for reader in (ours, read))
            seconds = median_seconds(*calls, repeats=9)
        yield speedup(work, name, *seconds)


def read_all(reader, paths):
    for path in paths:
        reader(path)


def grille_rows(folder):
    reader = import_alone(folder / "grille_beamng_cdae", "io_cdae_reader").CdaeReader
    return cdae_rows(reader.read_from_file, "Grille's reader")


def level_importer_rows(folder):
    module = import_alone(folder / "BeamNGLevelImporter/shapes/dts_core", "import_cdae")
    return cdae_rows(module._read_cdae_shape, "BeamNGLevelImporter's")


def three_row(folder, name):
    data = real_file(name).read_bytes()
    if data[7]:  # three.js cannot decompress
        body = inflate(data)
        data = data[:7] + struct.pack("<BI", 0, len(body)) + body
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "model.awd").write_bytes(data)
        command = ["node", Path(__file__).with_name("three_awd.mjs"), folder, scratch]
        theirs = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    (ours,) = median_seconds(lambda: shapeio.load(data))
    work = f"`load` of {name}, uncompressed, from memory"
    return speedup(work, "three.js 0.110, warm", ours, theirs)


def rows(grille=None, level_importer=None, three=None):
    if grille:
        yield from grille_rows(grille)
    if level_importer:
        yield from level_importer_rows(level_importer)
    if three:
        yield from (three_row(three, name) for name in ("t800.awd", "sponza.awd", "PolarBear.awd"))
