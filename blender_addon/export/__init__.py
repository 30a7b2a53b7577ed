# SPDX-License-Identifier: GPL-3.0-or-later
"""The way back: Blender's objects as a shapeio Scene, which the library then saves."""

import bpy

from . import operator, panel

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    (
        operator.ExportShapes,
        operator.SHAPEIO_FH_export,
        panel.GameShape,
        panel.SHAPEIO_PT_game_shape,
    )
)


def register() -> None:
    _register_classes()
    bpy.types.Object.shapeio_game = bpy.props.PointerProperty(type=panel.GameShape)
    bpy.types.TOPBAR_MT_file_export.append(operator.draw_menu_entry)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(operator.draw_menu_entry)
    del bpy.types.Object.shapeio_game
    _unregister_classes()
