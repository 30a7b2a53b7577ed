# SPDX-License-Identifier: GPL-3.0-or-later
#
# This add-on is free software under the GNU General Public License, version 3 or any later one,
# and comes without any warranty: see <https://www.gnu.org/licenses/gpl-3.0.html>.
# The shapeio library that it uses is under the MIT licence.
"""File > Import for everything that shapeio reads."""

import atexit

import bpy

from .shade import relinking
from .ui import operators, panel

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    (
        operators.Preferences,
        operators.ImportShapes,
        operators.Choice,
        operators.SHAPEIO_UL_choices,
        operators.ChooseShapes,
        operators.SHAPEIO_FH_drop,
        panel.PlayClip,
        panel.SHAPEIO_PT_clips,
    )
)


def register() -> None:
    _register_classes()
    relinking.register()
    bpy.types.TOPBAR_MT_file_import.append(operators.draw_menu_entry)
    if not __name__.startswith("bl_ext."):
        # Blender disables only what it enabled, and bpy 4.5 hangs on exit if a class is left.
        atexit.register(unregister)


def unregister() -> None:
    atexit.unregister(unregister)
    bpy.types.TOPBAR_MT_file_import.remove(operators.draw_menu_entry)
    relinking.unregister()
    _unregister_classes()
