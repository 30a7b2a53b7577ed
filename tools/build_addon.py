"""Builds the Blender extension, dist/shapeio-<version>-<platform>.zip, and its wheel."""

import argparse
import re
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(PROJECT))

from tools.release import building, extension, targets  # noqa: E402


def target_of(wheel: Path) -> targets.Target:
    if not wheel.is_file():
        sys.exit(f"{wheel}: no such file")
    for target in targets.TARGETS.values():
        # Whatever the oldest system that it names.
        tag = re.sub(r"^many|_\d+_\d+_", "*", target.wheel_tag)
        if wheel.match(f"shapeio3d-*-cp311-abi3-{tag}.whl"):
            return target
    sys.exit(f"{wheel.name} is not a cp311-abi3 wheel of shapeio3d for a platform that Blender has")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="bundle this wheel instead of building one")
    parser.add_argument("--output", type=Path, default=PROJECT / "dist", help="the zip's folder")
    arguments = parser.parse_args()

    if arguments.wheel:
        arguments.output.mkdir(parents=True, exist_ok=True)
        print(extension.build_zip(arguments.wheel, target_of(arguments.wheel), arguments.output))
    else:
        *_, built = building.build([targets.host()], arguments.output)
        print(built)


if __name__ == "__main__":
    main()
