# SPDX-License-Identifier: GPL-3.0-or-later
"""The import operators, and the ways to reach them."""

import os
from dataclasses import fields
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty, StringProperty
from bpy_extras.io_utils import ImportHelper, poll_file_object_drop

import shapeio

from ..importing import Batch, Outcome
from ..plan.options import Options

_ADDON = __name__.rsplit(".", 2)[0]
_EXTENSIONS = (*shapeio.MODEL_EXTENSIONS, ".zip", ".bin", ".trn", ".itm", ".nav", ".wld")
_FOLDER_SEPARATOR = ";"
_REPORTED_WARNINGS = 50
_UNSAVED = {"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}


class Preferences(bpy.types.AddonPreferences):
    bl_idname = _ADDON

    game_folder: StringProperty(
        name="Game Folder",
        description="Searched on every import for the textures and materials that a mod lacks",
        subtype="DIR_PATH",
    )

    def draw(self, context: Any) -> None:
        self.layout.prop(self, "game_folder")


class _Importer:
    """The options, and running a batch with them."""

    report: Any

    scale: FloatProperty(
        name="Scale",
        description="Blender units for each unit of the file",
        default=1.0,
        min=1e-6,
        max=1e6,
        soft_min=0.001,
        soft_max=1000.0,
    )
    animations: BoolProperty(
        name="Animations", description="Make an action of each clip", default=True
    )
    materials: BoolProperty(
        name="Materials",
        description="Build shaders and load textures. If off, materials are plain",
        default=True,
    )
    lods: BoolProperty(
        name="Other LODs", description="Add the lesser levels of detail, in hidden collections"
    )
    collision: BoolProperty(
        name="Collision", description="Add collision and walkable surfaces, in hidden collections"
    )
    merge_vertices: BoolProperty(
        name="Merge Vertices",
        description="Join the vertices that seams split, for editing. The look stays the same",
    )
    asset_folders: StringProperty(
        name="Asset Folders",
        description="More folders or zips to search for textures and clips, separated by ;",
    )

    def chosen(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Options)}

    def import_paths(self, context: Any, paths: list[str], asks: bool) -> Outcome:
        folders = self.asset_folders.split(_FOLDER_SEPARATOR)
        if addon := context.preferences.addons.get(_ADDON):
            folders.append(addon.preferences.game_folder)
        folders = [bpy.path.abspath(folder.strip()) for folder in folders if folder.strip()]
        outcome = Batch(context, Options(**self.chosen()), folders, asks).run(paths)

        for warning in outcome.warnings[:_REPORTED_WARNINGS]:
            self.report({"WARNING"}, warning)
        if (more := len(outcome.warnings) - _REPORTED_WARNINGS) > 0:
            self.report({"WARNING"}, f"... and {more} more warnings")
        # In a script an error report raises, which must not hide that other files were imported.
        is_error = not outcome.imported or asks
        for error in outcome.errors:
            self.report({"ERROR" if is_error else "WARNING"}, error)
        return outcome


class ImportShapes(bpy.types.Operator, ImportHelper, _Importer):
    """Import BeamNG, Torque, Away3D or Gameloft models, clips and maps"""

    bl_idname = "import_scene.shapeio"
    bl_label = "Import Game Shapes"
    bl_options = {"REGISTER", "UNDO", "PRESET"}

    filepath: StringProperty(subtype="FILE_PATH", options=_UNSAVED)
    directory: StringProperty(subtype="DIR_PATH", options=_UNSAVED)
    files: CollectionProperty(type=bpy.types.OperatorFileListElement, options=_UNSAVED)
    filter_glob: StringProperty(default=";".join(f"*{e}" for e in _EXTENSIONS), options=_UNSAVED)

    def invoke(self, context: Any, event: Any) -> Any:
        return self.invoke_popup(context)

    def draw(self, context: Any) -> None:
        self.layout.use_property_split = True
        self.layout.use_property_decorate = False
        for name in (*self.chosen(), "asset_folders"):
            self.layout.prop(self, name)

    def execute(self, context: Any) -> set[str]:
        folder = self.directory or os.path.dirname(self.filepath)
        paths = [os.path.join(folder, file.name) for file in self.files if file.name]
        paths = [bpy.path.abspath(path) for path in paths or [self.filepath]]
        outcome = self.import_paths(context, paths, asks=self.options.is_invoke)
        if outcome.undecided:
            bpy.ops.import_scene.shapeio_choose(
                "INVOKE_DEFAULT",
                True,  # it makes an undo step
                shapes=[{"name": path, "is_chosen": False} for path in outcome.undecided],
                asset_folders=self.asset_folders,
                **self.chosen(),
            )
        return {"FINISHED" if outcome.imported else "CANCELLED"}


class Choice(bpy.types.PropertyGroup):
    is_chosen: BoolProperty(name="Import")


class SHAPEIO_UL_choices(bpy.types.UIList):
    def draw_item(
        self, context: Any, layout: Any, data: Any, item: Any, icon: int, owner: Any, name: str
    ) -> None:
        row = layout.row()
        row.prop(item, "is_chosen", text=os.path.basename(item.name))
        row.label(text="/".join(item.name.replace(os.sep, "/").split("/")[-4:-1]))


class ChooseShapes(bpy.types.Operator, _Importer):
    """Import some of the shapes in an archive"""

    bl_idname = "import_scene.shapeio_choose"
    bl_label = "Choose Shapes"
    bl_options = {"UNDO", "INTERNAL"}

    shapes: CollectionProperty(type=Choice, options=_UNSAVED)
    active: IntProperty(options=_UNSAVED)
    everything: BoolProperty(name="Import All", options=_UNSAVED)

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self, width=600, confirm_text="Import")

    def draw(self, context: Any) -> None:
        listing = self.layout.column()
        listing.enabled = not self.everything
        listing.template_list("SHAPEIO_UL_choices", "", self, "shapes", self, "active", rows=14)
        self.layout.prop(self, "everything")

    def execute(self, context: Any) -> set[str]:
        paths = [shape.name for shape in self.shapes if shape.is_chosen or self.everything]
        if not paths:
            self.report({"WARNING"}, "No shape was ticked")
        outcome = self.import_paths(context, paths, asks=self.options.is_invoke)
        return {"FINISHED" if outcome.imported else "CANCELLED"}


class SHAPEIO_FH_drop(bpy.types.FileHandler):
    bl_label = "Game Shapes"
    bl_import_operator = ImportShapes.bl_idname
    bl_file_extensions = ";".join(_EXTENSIONS)

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(poll_file_object_drop(context))


def draw_menu_entry(menu: Any, context: Any) -> None:
    menu.layout.operator(ImportShapes.bl_idname, text="Game Shapes (.cdae/.dts/.awd/.bdae)")
