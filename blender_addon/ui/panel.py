# SPDX-License-Identifier: GPL-3.0-or-later
"""The sidebar's list of clips. One clip can span many objects, shape keys and materials."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ..animate import actions
from ..animate.clip_files import animation_owners
from ..animate.timeline import show_clip


def _clips(member: Any) -> dict[str, bool]:
    """Whether each clip of `member`'s file is the active one, by name."""
    return {
        name: strip.action == owner.animation_data.action
        for owner in dict.fromkeys(animation_owners(member))
        for name, strip in actions.clip_strips(owner).items()
    }


class PlayClip(bpy.types.Operator):
    """Make this the active action of everything that was imported with the active object"""

    bl_idname = "object.shapeio_clip"
    bl_label = "Switch Clip"
    bl_options = {"REGISTER", "UNDO"}

    name: StringProperty(name="Clip")

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.object is not None

    def execute(self, context: Any) -> set[str]:
        if self.name not in _clips(context.object):
            self.report({"ERROR"}, f"{context.object.name} has no clip {self.name!r}")
            return {"CANCELLED"}
        end = actions.play(animation_owners(context.object), self.name)
        show_clip(context.scene, end, may_shorten=True)
        return {"FINISHED"}


class SHAPEIO_PT_clips(bpy.types.Panel):
    bl_label = "Clips"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Animation"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.object is not None and bool(bpy.data.actions)

    def draw(self, context: Any) -> None:
        column = self.layout.column(align=True)
        for name, is_active in _clips(context.object).items():
            button = column.operator(
                PlayClip.bl_idname, text=name, depress=is_active, translate=False
            )
            button.name = name
