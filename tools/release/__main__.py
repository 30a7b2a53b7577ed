"""Builds wheels and Blender extensions. With no target: the released ones, and the sdist."""

import argparse
from pathlib import Path

from tools.native import PROJECT

from .building import build
from .targets import RELEASED, TARGETS
from .wheels import build_sdist


def main() -> None:
    parser = argparse.ArgumentParser("python -m tools.release", description=__doc__)
    parser.add_argument("--target", action="append", choices=TARGETS, help="may be repeated")
    parser.add_argument("--output", type=Path, default=PROJECT / "dist", help="a folder")
    arguments = parser.parse_args()

    targets = [TARGETS[name] for name in arguments.target] if arguments.target else RELEASED
    for path in build(targets, arguments.output):
        print(path, flush=True)
    if not arguments.target:
        print(build_sdist(arguments.output))


if __name__ == "__main__":
    main()
