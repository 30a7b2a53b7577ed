# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user sees and clicks: operators, dialogs and panels."""

import bpy

from .. import export
from ..shade import relinking
from . import clips, importer, instances, picker, preferences, settings, warnings

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [
        each
        for module in (preferences, settings, picker, importer, clips, warnings, instances)
        for each in module.CLASSES
    ]
)
_MENU_ENTRIES = (
    (bpy.types.TOPBAR_MT_file_import, importer.draw_menu_entry),
    (bpy.types.TOPBAR_MT_file_external_data, warnings.draw_menu_entry),
)


def register() -> None:
    _register_classes()
    relinking.register()
    export.register()
    for menu, draw in _MENU_ENTRIES:
        menu.append(draw)


def unregister() -> None:
    for menu, draw in _MENU_ENTRIES:
        menu.remove(draw)
    export.unregister()
    relinking.unregister()
    _unregister_classes()
