# SPDX-License-Identifier: GPL-3.0-or-later
"""Turning a level's instances into objects."""

from typing import Any

import bpy

from ..build.instances import has_instances, make_real
from .wording import TAB, counted

# Blender slows down with the number of objects, and a forest can have half a million trees.
_MANY = 5000


def _instancers(context: Any) -> list[Any]:
    return [each for each in context.selected_objects if has_instances(each)]


def _placement_count(context: Any) -> int:
    return sum(len(each.data.vertices) for each in _instancers(context))


class MakeInstancesReal(bpy.types.Operator):
    """Replace the selected instances by an object for each, which you can move and edit alone"""

    bl_idname = "object.shapeio_make_real"
    bl_label = "Make Instances Real"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mode == "OBJECT" and any(map(has_instances, context.selected_objects))

    def invoke(self, context: Any, event: Any) -> Any:
        if (count := _placement_count(context)) < _MANY:
            return self.execute(context)
        message = f"At least {count:,} new objects will make Blender slow."
        return context.window_manager.invoke_confirm(self, event, message=message, icon="WARNING")

    def execute(self, context: Any) -> set[str]:
        made = [
            each for instancer in _instancers(context) for each in make_real(context, instancer)
        ]
        self.report({"INFO"}, f"Made {counted(len(made), 'object')}")
        return {"FINISHED"}


class SHAPEIO_PT_instances(bpy.types.Panel):
    bl_label = "Instances"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB

    @classmethod
    def poll(cls, context: Any) -> bool:
        return MakeInstancesReal.poll(context)

    def draw(self, context: Any) -> None:
        self.layout.label(text=f"{counted(_placement_count(context), 'placement')} selected")
        self.layout.operator(MakeInstancesReal.bl_idname)


CLASSES = (MakeInstancesReal, SHAPEIO_PT_instances)
