"""Where the work is kept, and how other programs are run."""

import contextlib
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from textwrap import shorten

from tools.native import PROJECT

WORK = PROJECT / "build" / "release"


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """The command's output. If it fails, this program ends with what it said."""
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    if result.returncode:
        sys.exit(
            f"{shorten(' '.join(map(str, command)), 200)} failed:\n{result.stdout}{result.stderr}"
        )
    return result.stdout


def run_module(module: str, *arguments: str | Path) -> str:
    return run(sys.executable, "-m", module, *arguments)


def pip_for(platform_tag: str, command: str, *arguments: str | Path) -> None:
    """Run pip for the wheels of another platform's Python 3.11."""
    target = ("--only-binary", ":all:", "--python-version", "3.11", "--platform", platform_tag)
    run_module("pip", command, *target, *arguments)


@contextlib.contextmanager
def drafted(folder: Path) -> Iterator[Path]:
    """An empty folder that takes the place of `folder` once it is filled without an error."""
    draft = folder.with_name(f"{folder.name}.draft")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    yield draft
    shutil.rmtree(folder, ignore_errors=True)
    draft.rename(folder)
