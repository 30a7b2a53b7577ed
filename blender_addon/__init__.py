# SPDX-License-Identifier: GPL-3.0-or-later
#
# This add-on is free software under the GNU General Public License, version 3 or any later one,
# and comes without any warranty: see <https://www.gnu.org/licenses/gpl-3.0.html>.
# The shapeio library that it uses is under the MIT licence.
"""Game Shapes: everything that shapeio reads and writes, in Blender."""

import atexit
from importlib import import_module

import bpy

from . import upgrading

# After an upgrade the old library is still in memory, and the new add-on cannot even import on it.
_interface = upgrading if upgrading.needs_restart() else import_module(".ui", __name__)


def register() -> None:
    upgrading.remove_leftovers()
    _interface.register()
    if not (__name__.startswith("bl_ext.") or bpy.app.binary_path):
        # Blender disables only what it enabled, and bpy 4.5 hangs on exit if a class is left.
        atexit.register(unregister)


def unregister() -> None:
    atexit.unregister(unregister)
    _interface.unregister()
    upgrading.release_files()
