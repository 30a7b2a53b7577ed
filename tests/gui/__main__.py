"""python -m tests.gui: the screenshots go to build/gui.

SHAPEIO_ADDON_ZIP names the zip to install, and SHAPEIO_GUI_ROOT the folder of the chroot.
"""

import os
import shutil
from pathlib import Path

import shapeio
from tests.real_files import PROJECT

from . import files, steps, system


def main():
    built = PROJECT / f"dist/shapeio-{shapeio.__version__}-linux-x64.zip"
    root = Path(os.environ.get("SHAPEIO_GUI_ROOT", PROJECT / "build/debian")).absolute()
    system.install(root)
    files.furnish(system.new_home(root), os.environ.get("SHAPEIO_ADDON_ZIP", built))
    shutil.rmtree(pictures := PROJECT / "build/gui", ignore_errors=True)
    pictures.mkdir(parents=True)

    with system.display() as display:
        with system.blender(root, display, pictures) as window:
            for step in steps.STEPS:
                print(step.__name__, flush=True)
                step(window)
            window.quit()
        with system.blender(root, display, pictures) as window:
            window.expect(steps.GAME_FOLDER, f"{system.HOME}/game")
    print(f"all steps passed; look at the pictures in {pictures}")


if __name__ == "__main__":
    main()
