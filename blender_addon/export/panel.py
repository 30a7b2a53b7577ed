# SPDX-License-Identifier: GPL-3.0-or-later
"""Object Properties > Game Shape: the name, role and LOD that an object is exported with.

The fields show and set the custom properties that an import stores, and hold nothing themselves.
"""

from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, StringProperty

from ..build.records import LOD, ROLE
from ..names import GAME_NAME
from . import details

_USES = (
    ("ALL", "Every LOD", "Drawn at every distance, as the parts of a vehicle are"),
    ("LOD", "One LOD", "Drawn only while the shape is of a certain size on the screen"),
    ("COLLISION", "Collision", "Not drawn, but solid"),
)
_ALL, _ONE, _COLLISION = range(3)
_FIRST_SIZE = 100.0


def _get_name(settings: Any) -> str:
    return details.game_name(settings.id_data)


def _set_name(settings: Any, name: str) -> None:
    holder = settings.id_data
    holder.pop(GAME_NAME, None)
    if name not in ("", holder.name):
        holder[GAME_NAME] = name


def _get_use(settings: Any) -> int:
    size = details.size_of(settings.id_data)
    return _ALL if size is None else _COLLISION if size < 0 else _ONE


def _set_use(settings: Any, use: int) -> None:
    holder = settings.id_data
    if use == _get_use(settings):
        return
    holder.pop(LOD, None)
    holder.pop(ROLE, None)
    if use == _ONE:
        holder[LOD] = _FIRST_SIZE
    elif use == _COLLISION:
        holder[LOD], holder[ROLE] = details.COLLISION_SIZE, "collision"


def _get_size(settings: Any) -> float:
    return max(details.size_of(settings.id_data) or 0.0, 0.0)


def _set_size(settings: Any, size: float) -> None:
    settings.id_data[LOD] = float(round(size))


class GameShape(bpy.types.PropertyGroup):
    game_name: StringProperty(
        name="Game Name",
        description="What the game calls it. The LODs of one object share a name",
        get=_get_name,
        set=_set_name,
    )
    use: EnumProperty(name="Role", items=_USES, get=_get_use, set=_set_use)
    size: FloatProperty(
        name="LOD Size",
        description="It is drawn while the shape is at least this high on the screen",
        subtype="PIXEL",
        min=0,
        max=1e6,
        precision=0,
        step=100,
        get=_get_size,
        set=_set_size,
    )


class SHAPEIO_PT_game_shape(bpy.types.Panel):
    bl_label = "Game Shape"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "object"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.object is not None

    def draw(self, context: Any) -> None:
        layout, settings = self.layout, context.object.shapeio_game
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(settings, "game_name")
        if context.object.type in details.SURFACES:
            layout.prop(settings, "use")
            if settings.use == "LOD":
                layout.prop(settings, "size")
