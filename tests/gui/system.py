"""Debian 13's Blender in a chroot, on a display of its own. The `bpy` module draws nothing."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from .window import Window, running

SIZE = (1100, 720)
HOME = "/home/artist"
_PACKAGES = "blender libgl1-mesa-dri libglx-mesa0 libegl1 libgl1 python3-numpy python3-requests"


def install(root):
    """Takes some minutes and 2 GB, once."""
    if os.geteuid():
        sys.exit("a chroot needs root: run this with sudo")
    if (done := root / "installed").exists():
        return
    shutil.rmtree(root, ignore_errors=True)
    root.mkdir(parents=True)
    subprocess.run(["debootstrap", "--variant=minbase", "trixie", root, *_mirror()], check=True)
    shutil.copy("/etc/hosts", root / "etc")
    command = ["apt-get", "install", "-y", "-q", "--no-install-recommends", *_PACKAGES.split()]
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["chroot", root, *command], check=True, env=environment)
    done.touch()


def _mirror():
    """The one that this machine's apt uses, if that is Debian's."""
    command = ["apt-get", "indextargets", "--format", "$(REPO_URI)", "Origin: Debian"]
    addresses = subprocess.check_output(command, text=True).split()
    return [each for each in addresses if urlsplit(each).path.endswith("/debian/")][:1]


def new_home(root):
    """The user's folder as seen from outside, emptied: Blender starts as if never used."""
    home = root / HOME.lstrip("/")
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir(parents=True)
    shutil.copy(Path(__file__).with_name("inside.py"), home / ".inside.py")
    return home


@contextmanager
def display():
    """Yields the environment for programs that are to show on it."""
    screen = f"{SIZE[0]}x{SIZE[1]}x24"
    quiet = {"stderr": subprocess.DEVNULL}
    with ExitStack() as stack:
        command = ("Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", screen)
        server = stack.enter_context(running(*command, stdout=subprocess.PIPE, **quiet))
        environment = os.environ | {"DISPLAY": f":{int(server.stdout.readline())}"}
        stack.enter_context(running("openbox", env=environment, **quiet))
        yield environment


@contextmanager
def blender(root, environment, pictures):
    """Yields its `Window`, and fails if Python wrote a traceback meanwhile, as a panel's would."""
    home, log = root / HOME.lstrip("/"), pictures / "blender.log"
    command = (
        *("chroot", root, "env", "--ignore-environment", "--chdir", HOME, f"HOME={HOME}"),
        *(f"DISPLAY={environment['DISPLAY']}", "PATH=/usr/bin", "LANG=C.UTF-8"),
        *("blender", "--offline-mode", "--window-fullscreen", "--python", ".inside.py"),
    )
    with log.open("a") as output, running(*command, stdout=output, stderr=output) as process:
        window = Window(process, environment, home, pictures)
        window.settle(2)
        try:
            yield window
        except BaseException:
            window.picture("failure")
            raise
    assert "Traceback" not in log.read_text(), f"see {log}"
