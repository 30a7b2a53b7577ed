# SPDX-License-Identifier: GPL-3.0-or-later
"""Telling the user what is missing, and finding it."""

from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

import shapeio

from ..importing import report
from ..importing.batch import Outcome
from ..importing.report import Report
from ..shade import relinking
from .preferences import absolute, game_folders, preferences_of
from .settings import UNSAVED
from .wording import TAB, counted, draw_paragraph

_SHOWN_ERRORS = 5
_SHOWN_LINES = 300
_WHERE = f"Sidebar (N) > {TAB}"


def announce(operator: Any, context: Any, outcome: Outcome) -> None:
    """The files that failed, and then one line for all the rest."""
    # In a script an error raises, which must not hide that other files were imported.
    kind = "ERROR" if operator.options.is_invoke or not outcome.imported else "WARNING"
    errors = outcome.errors[:_SHOWN_ERRORS]
    if more := len(outcome.errors) - len(errors):
        errors.append(f"{counted(more, 'more file')} could not be imported: {_WHERE}")
    if errors:
        operator.report({kind}, "\n".join(errors))
    if not outcome.imported:
        return
    done = f"Imported {counted(outcome.imported, 'file')}"
    if outcome.report:
        count = counted(len(outcome.report), "warning")
        operator.report({"WARNING"}, f"{done}, {count}. {_remedy(context, outcome.report)}")
    else:
        operator.report({"INFO"}, done)


def _remedy(context: Any, found: Report) -> str:
    verb = "Check" if game_folders(context) else "Set"
    if found.lines(report.SHAPES):
        return f"{verb} Game Folder and import again: {_WHERE}"
    if found.lines(report.TEXTURES) or found.lines(report.MATERIALS):
        return f"{verb} Game Folder and Locate Textures: {_WHERE}"
    return f"See {_WHERE}"


class LocateTextures(bpy.types.Operator):
    """Search folders, zips and material files for what is missing, and repair it in place"""

    bl_idname = "file.shapeio_locate_textures"
    bl_label = "Locate Textures"
    bl_options = {"UNDO"}

    filepath: StringProperty(
        description="A folder or a zip, searched before the Game Folder",
        subtype="FILE_PATH",
        options=UNSAVED,
    )
    filter_glob: StringProperty(default="*.zip", options=UNSAVED)
    browse: BoolProperty(description="Ask for a folder even with a Game Folder", options=UNSAVED)

    def invoke(self, context: Any, event: Any) -> set[str]:
        if game_folders(context) and not self.browse:
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Any) -> None:
        hint = "Open the folder of the game or of a mod, or pick a zip. All below it is searched."
        draw_paragraph(context, self.layout, hint)

    def execute(self, context: Any) -> set[str]:
        folders = [path for path in (absolute(self.filepath), *game_folders(context)) if path]
        result = relinking.relink(shapeio.Assets(folders))
        stored = Report.stored()
        if result.repaired:
            stored.keep_missing(result.missing)
        stored.add_unless_known(result.warnings)
        stored.store()
        for area in context.screen.areas if context.screen else ():
            area.tag_redraw()
        if result.missing:
            left = f"Found {result.repaired:,}, and {len(result.missing):,} still missing"
            self.report({"WARNING"}, f"{left}: {_WHERE}")
        else:
            self.report({"INFO"}, f"Found {result.repaired:,}. Nothing is missing")
        return {"FINISHED"}


class OpenReport(bpy.types.Operator):
    """Show the whole list in a window, to read, search and copy"""

    bl_idname = "wm.shapeio_open_report"
    bl_label = "Open as Text"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> set[str]:
        bpy.ops.wm.window_new()
        area = context.window_manager.windows[-1].screen.areas[0]
        area.ui_type = "TEXT_EDITOR"
        editor = area.spaces.active
        editor.text, editor.top = report.text_block(), 0
        editor.show_word_wrap, editor.show_syntax_highlight = True, False
        return {"FINISHED"}


class ClearReport(bpy.types.Operator):
    """Forget the warnings of all imports so far"""

    bl_idname = "wm.shapeio_clear_report"
    bl_label = "Clear"
    bl_options = {"INTERNAL", "UNDO"}

    def execute(self, context: Any) -> set[str]:
        Report().store()
        return {"FINISHED"}


class SHAPEIO_PT_textures(bpy.types.Panel):
    bl_label = "Textures"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB

    def draw(self, context: Any) -> None:
        layout = self.layout
        if preferences := preferences_of(context):
            column = layout.column(align=True)
            column.label(text="Game Folder")
            column.prop(preferences, "game_folder", text="")
        if not (count := len(relinking.missing())):
            layout.label(text="Nothing is missing", icon="CHECKMARK")
            return
        layout.label(text=f"Textures and materials missing: {count:,}", icon="ERROR")
        row = layout.row(align=True)
        row.operator(LocateTextures.bl_idname, icon="VIEWZOOM")
        row.operator(LocateTextures.bl_idname, text="", icon="FILE_FOLDER").browse = True


class SHAPEIO_PT_warnings(bpy.types.Panel):
    bl_label = "Warnings"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB

    @classmethod
    def poll(cls, context: Any) -> bool:
        return report.text_block() is not None

    def draw(self, context: Any) -> None:
        row = self.layout.row(align=True)
        row.operator(OpenReport.bl_idname)
        row.operator(ClearReport.bl_idname)
        for cause, lines in Report.stored().groups():
            header, body = self.layout.panel(f"shapeio {cause}", default_closed=True)
            header.label(text=f"{cause} ({len(lines):,})", translate=False)
            if body:
                for line in lines[:_SHOWN_LINES]:
                    draw_paragraph(context, body, line)
                if len(lines) > _SHOWN_LINES:
                    body.operator(OpenReport.bl_idname, text=f"Open All {len(lines):,}")


def draw_menu_entry(menu: Any, context: Any) -> None:
    text = "Locate Textures of Game Shapes..."
    menu.layout.operator(LocateTextures.bl_idname, text=text).browse = True


CLASSES = (LocateTextures, OpenReport, ClearReport, SHAPEIO_PT_textures, SHAPEIO_PT_warnings)
