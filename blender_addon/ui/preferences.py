# SPDX-License-Identifier: GPL-3.0-or-later
"""What lasts from one session to the next."""

import os
from typing import Any

import bpy
from bpy.props import StringProperty

_ADDON = __name__.rsplit(".", 2)[0]


def absolute(path: str) -> str:
    """Also for a path as Windows' "Copy as path" gives it, in quotes."""
    path = path.strip().strip('"')
    return path and os.path.abspath(bpy.path.abspath(path))


def _keep_game_folder(preferences: Any, context: Any) -> None:
    # The browse button gives a path from the open .blend, which would mean nothing in the next.
    if (path := absolute(preferences.game_folder)) != preferences.game_folder:
        preferences.game_folder = path
    context.preferences.is_dirty = True


class Preferences(bpy.types.AddonPreferences):
    bl_idname = _ADDON

    game_folder: StringProperty(
        name="Game Folder",
        description=(
            "Where the game is installed. Its files and zips are searched for the textures, "
            "materials and shapes that a mod or level lacks"
        ),
        subtype="DIR_PATH",
        update=_keep_game_folder,
    )

    def draw(self, context: Any) -> None:
        self.layout.prop(self, "game_folder")
        if self.game_folder and not os.path.exists(self.game_folder):
            self.layout.label(text="This folder does not exist", icon="ERROR")
        else:
            self.layout.label(
                text=r"Such as C:\Program Files (x86)\Steam\steamapps\common\BeamNG.drive"
            )
        self.layout.label(text="To start, choose File > Import > Game Shapes")


def preferences_of(context: Any) -> Any:
    """None where a script has registered the sources without installing them."""
    addon = context.preferences.addons.get(_ADDON)
    return addon and addon.preferences


def game_folders(context: Any) -> list[str]:
    """The one, if it is set."""
    preferences = preferences_of(context)
    return [path] if preferences and (path := absolute(preferences.game_folder)) else []


CLASSES = (Preferences,)
