# SPDX-License-Identifier: GPL-3.0-or-later
"""The dialog that offers the shapes and levels of a mod."""

from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, IntProperty, StringProperty

from ..importing.batch import Batch
from .settings import UNSAVED, Settings
from .warnings import announce
from .wording import counted

_MOST_ROWS = 14


class Choice(bpy.types.PropertyGroup):
    """An `Offer`, whose path is its name."""

    is_chosen: BoolProperty(name="Import")
    title: StringProperty()
    folder: StringProperty()
    dae: StringProperty()
    is_level: BoolProperty()


def _matches(choice: Any, search: str) -> bool:
    """Each word must be somewhere in its row."""
    row = f"{'level' if choice.is_level else choice.folder}/{choice.title or choice.name}"
    return all(word in row.casefold() for word in search.casefold().split())


def _shown(picker: Any) -> list[Any]:
    return [each for each in picker.shapes if _matches(each, picker.search)]


def _are_shown_ticked(picker: Any) -> bool:
    return bool(shown := _shown(picker)) and all(each.is_chosen for each in shown)


def _tick_shown(picker: Any, is_chosen: bool) -> None:
    for each in _shown(picker):
        each.is_chosen = is_chosen


class SHAPEIO_UL_choices(bpy.types.UIList):
    def draw_item(
        self, context: Any, layout: Any, picker: Any, item: Any, icon: int, owner: Any, name: str
    ) -> None:
        columns = layout.split(factor=0.5)
        title = bpy.path.basename(item.dae) if item.dae and picker.prefer_dae else item.title
        columns.prop(item, "is_chosen", text=title, translate=False)
        place = columns.row()
        place.active = item.is_level
        if item.is_level:
            place.label(text="Level", icon="WORLD")
        else:
            place.label(text=item.folder, translate=False)

    def draw_filter(self, context: Any, layout: Any) -> None:
        """Nothing: the dialog has the search above the list, where it is seen."""

    def filter_items(self, context: Any, picker: Any, name: str) -> tuple[list[int], list[int]]:
        shown = self.bitflag_filter_item
        return [shown * _matches(each, picker.search) for each in picker.shapes], []


class ChooseShapes(bpy.types.Operator, Settings):
    """Import some of the shapes and levels in a mod"""

    bl_idname = "import_scene.shapeio_choose"
    bl_label = "Choose What to Import"
    bl_options = {"UNDO", "INTERNAL"}

    shapes: CollectionProperty(type=Choice, options=UNSAVED)
    active: IntProperty(default=-1, options=UNSAVED)
    search: StringProperty(
        name="Search",
        description="Show only the rows that have all of these words",
        options={*UNSAVED, "TEXTEDIT_UPDATE"},
    )
    all_shown: BoolProperty(
        name="Tick All Shown", get=_are_shown_ticked, set=_tick_shown, options=UNSAVED
    )
    everything: BoolProperty(
        name="Import All", description="Take all that the search shows", options=UNSAVED
    )

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self, width=560, confirm_text="Import")

    def draw(self, context: Any) -> None:
        layout, total = self.layout, len(self.shapes)
        layout.prop(
            self, "search", text="", icon="VIEWZOOM", placeholder="Search names and folders"
        )
        ticked = sum(each.is_chosen for each in self.shapes)
        row = layout.row()
        row.prop(self, "all_shown")
        (counts := row.row()).alignment = "RIGHT"
        counts.label(text=f"{len(_shown(self)):,} of {total:,} shown, {ticked:,} ticked")
        rows = min(max(total, 4), _MOST_ROWS)
        layout.template_list(
            "SHAPEIO_UL_choices", "", self, "shapes", self, "active", rows=rows, maxrows=rows
        )

        row = layout.row()
        row.prop(self, "side_by_side")
        row.prop(self, "mark_assets")
        if any(each.dae for each in self.shapes):
            row.prop(self, "prefer_dae")
        if any(each.is_level for each in self.shapes):
            self.draw_level_settings(layout)
        if not ticked:
            self._draw_idle_buttons()

    def _draw_idle_buttons(self) -> None:
        """In place of Blender's own, whose Import would close the dialog and do nothing."""
        row = self.layout.row()
        (idle := row.row()).enabled = False
        idle.operator(self.bl_idname, text="Import")
        row.row().template_popup_confirm("", cancel_default=True)

    def execute(self, context: Any) -> set[str]:
        chosen = _shown(self) if self.everything else [e for e in self.shapes if e.is_chosen]
        if not chosen:
            self.report({"WARNING"}, f"None of {counted(len(self.shapes), 'row')} was ticked")
            return {"CANCELLED"}
        paths = [each.dae if each.dae and self.prefer_dae else each.name for each in chosen]
        outcome = Batch(context, self.request(context, asks=False)).run(paths)
        announce(self, context, outcome)
        return {"FINISHED" if outcome.imported else "CANCELLED"}


CLASSES = (Choice, SHAPEIO_UL_choices, ChooseShapes)
