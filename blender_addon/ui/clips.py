# SPDX-License-Identifier: GPL-3.0-or-later
"""The sidebar's list of clips. One clip can span many objects, shape keys and materials."""

from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ..animate import in_place
from ..animate.characters import character_of


class _ForCharacter:
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.object is not None


class PlayClip(_ForCharacter, bpy.types.Operator):
    """Give this clip to the active character. An action of your own is stashed, and listed here"""

    bl_idname = "object.shapeio_clip"
    bl_label = "Switch Clip"

    name: StringProperty(name="Clip")

    def execute(self, context: Any) -> set[str]:
        character = character_of(context.object)
        if self.name not in character.clips():
            self.report({"ERROR"}, f"{context.object.name} has no clip {self.name!r}")
            return {"CANCELLED"}
        character.play(context.scene, self.name)
        return {"FINISHED"}


class RestPose(_ForCharacter, bpy.types.Operator):
    """Put the active character as its file has it without a clip"""

    bl_idname = "object.shapeio_rest_pose"
    bl_label = "Rest Pose"

    def execute(self, context: Any) -> set[str]:
        character_of(context.object).rest()
        return {"FINISHED"}


class PlayInPlace(_ForCharacter, bpy.types.Operator):
    """Keep the active character on the spot while it walks or swims. The clips do not change"""

    bl_idname = "object.shapeio_in_place"
    bl_label = "In Place"

    enable: BoolProperty(name="In Place", default=True, options={"SKIP_SAVE"})

    def execute(self, context: Any) -> set[str]:
        character = character_of(context.object)
        in_place.release(character)
        if self.enable and not in_place.hold(character):
            self.report({"INFO"}, f"The clips of {character.name} already play in place")
        return {"FINISHED"}


class SHAPEIO_PT_clips(bpy.types.Panel):
    bl_label = "Clips"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Animation"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.object and bpy.data.actions and character_of(context.object).owners)

    def draw(self, context: Any) -> None:
        layout, character = self.layout, character_of(context.object)
        layout.label(text=character.name, icon="OUTLINER_OB_ARMATURE", translate=False)

        row, is_playing = layout.row(align=True), context.screen.is_animation_playing
        text = "Pause" if is_playing else "Play"
        row.operator("screen.animation_play", text=text, icon=text.upper())
        is_held = in_place.is_held(character)
        row.operator(PlayInPlace.bl_idname, depress=is_held).enable = not is_held

        layout.operator(RestPose.bl_idname, depress=character.is_at_rest())
        column = layout.column(align=True)
        for name, is_active in character.clips().items():
            button = column.operator(
                PlayClip.bl_idname, text=name, depress=is_active, translate=False
            )
            button.name = name


CLASSES = (PlayClip, RestPose, PlayInPlace, SHAPEIO_PT_clips)
