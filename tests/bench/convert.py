"""`shapeio convert` of a real level's shapes with their textures, against an earlier release."""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.real_files import PROJECT

from .measuring import at_most, faster, median_seconds

LEVEL = "levels/GridMap"


def convert(project, level, output):
    command = [sys.executable, "-m", "shapeio", "convert", level, output, "-j", "1", "--quiet"]
    subprocess.run(command, cwd=project, env=os.environ | {"PYTHONPATH": str(project)}, check=True)


def rows(techdemo=None, release=None):
    """Both sides get the same shapes, so the .dae files that 0.1.0 cannot read are left out."""
    if not (techdemo and release):
        return
    with tempfile.TemporaryDirectory() as name:
        game, outputs = Path(name, "game"), [Path(name, "ours"), Path(name, "theirs")]
        for folder in LEVEL, "art", "core":
            shutil.copytree(
                techdemo / folder, game / folder, ignore=shutil.ignore_patterns("*.[dD][aA][eE]")
            )
        sides = zip((PROJECT, release), outputs, strict=True)
        calls = (partial(convert, project, game / LEVEL, output) for project, output in sides)
        seconds = median_seconds(*calls, repeats=3)
        ours, theirs = ([file.stat().st_size for file in each.rglob("*.glb")] for each in outputs)
    assert len(ours) == len(theirs)
    yield faster(
        4, f"`convert` of GridMap's {len(ours)} shapes, one thread", "release 0.1.0", *seconds, "s"
    )
    yield at_most(1.2, "The size of its output", "release 0.1.0", sum(ours), sum(theirs), "MB")
