# SPDX-License-Identifier: GPL-3.0-or-later
"""File > Export > Game Shapes, which is also an exporter for collections."""

import os
import warnings
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy_extras.io_utils import ExportHelper

import shapeio

from .advice import advice, clip_advice
from .options import Options
from .scene import read_scene

_FORMATS = (
    (".dae", "COLLADA (.dae)", "For BeamNG vehicles and levels. The game compiles it by itself"),
    (".cdae", "BeamNG (.cdae)", "For objects in levels. It has no bones or clips"),
    (".awd", "Away3D (.awd)", "With its textures, bones, clips, shape keys, lights and cameras"),
)
_EXTENSIONS = [extension for extension, *_ in _FORMATS]
_SCOPES = (
    ("SCENE", "Everything", "The whole view layer, hidden LODs and collision included"),
    ("SELECTION", "Selection", "The selected objects"),
    ("COLLECTION", "Active Collection", "The active collection, and those in it"),
)
_UNSAVED = {"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}
_REPORTED_WARNINGS = 50
_READING_SHARE = 0.8


def _extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


class ExportShapes(bpy.types.Operator, ExportHelper):
    """Export a shape for BeamNG or Away3D"""

    bl_idname = "export_scene.shapeio"
    bl_label = "Export Game Shapes"
    bl_options = {"PRESET"}

    filepath: StringProperty(name="File Path", subtype="FILE_PATH", options={"SKIP_PRESET"})
    filter_glob: StringProperty(default=";".join(f"*{e}" for e in _EXTENSIONS), options=_UNSAVED)
    collection: StringProperty(description="Export only this collection", options=_UNSAVED)
    file_format: EnumProperty(name="Format", items=_FORMATS)
    include: EnumProperty(name="Include", items=_SCOPES)
    scale: FloatProperty(
        name="Scale",
        description="Units of the file for each of Blender's. An import's scale is undone as well",
        default=1.0,
        min=1e-6,
        max=1e6,
        soft_min=0.001,
        soft_max=1000.0,
    )
    apply_modifiers: BoolProperty(
        name="Apply Modifiers", description="Export meshes as the viewport shows them", default=True
    )
    animations: BoolProperty(
        name="Animations", description="Write a clip for each action or NLA track", default=True
    )
    materials_file: BoolProperty(
        name="Write Materials",
        description="Write a materials.json and textures for those that the game lacks",
    )
    replace_materials: BoolProperty(
        name="Replace Existing",
        description="Overwrite a materials.json and textures of the same names",
        options={"SKIP_SAVE"},
    )
    compress: BoolProperty(name="Compress", description="Make a smaller file")

    @property
    def filename_ext(self) -> str:
        return str(self.file_format)

    def check(self, context: Any) -> bool:
        """Keeps the format and the file's name in step, whichever of them the user has changed."""
        before = self.filepath, self.file_format
        extension, known = _extension_of(self.filepath), getattr(self, "_last_format", None)
        if extension in _EXTENSIONS and known in (None, self.file_format):
            self.file_format = extension
        elif os.path.basename(self.filepath):
            stem = self.filepath[: -len(extension)] if extension in _EXTENSIONS else self.filepath
            self.filepath = stem + self.file_format
        self._last_format = self.file_format
        return bool(before != (self.filepath, self.file_format))

    def draw(self, context: Any) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        extension = self._extension()
        # As a collection's exporter, the collection and the path decide these.
        if context.space_data.type == "FILE_BROWSER":
            layout.prop(self, "file_format")
            layout.prop(self, "include")
        layout.prop(self, "scale")
        layout.prop(self, "apply_modifiers")
        if extension != ".cdae":
            layout.prop(self, "animations")
        if extension != ".dae":
            layout.prop(self, "compress")
        if extension != ".awd":
            layout.prop(self, "materials_file")
            row = layout.row()
            row.active = self.materials_file
            row.prop(self, "replace_materials")

    def execute(self, context: Any) -> set[str]:
        path, extension = bpy.path.abspath(self.filepath), self._extension()
        path += "" if _extension_of(path) == extension else extension
        manager = context.window_manager
        manager.progress_begin(0, 100)
        try:
            notes = self._export(context, path, extension)
        except (ValueError, OSError) as error:
            self.report({"ERROR"}, f"{os.path.basename(path)} was not written: {error}")
            return {"CANCELLED"}
        finally:
            manager.progress_end()

        for note in notes[:_REPORTED_WARNINGS]:
            self.report({"WARNING"}, note)
        summary = f"Exported {os.path.basename(path)}"
        if len(notes) > 1:
            self.report(
                {"WARNING"}, f"{summary} with {len(notes)} warnings: click here to read them"
            )
        elif not notes:
            self.report({"INFO"}, summary)
        return {"FINISHED"}

    def _extension(self) -> str:
        extension = _extension_of(self.filepath)
        return extension if extension in _EXTENSIONS else str(self.file_format)

    def _objects(self, context: Any) -> list[Any]:
        if self.collection:
            if (collection := bpy.data.collections.get(self.collection)) is None:
                raise ValueError(f"there is no collection {self.collection!r}")
            return list(collection.all_objects)
        if self.include == "COLLECTION":
            return list(context.collection.all_objects)
        context.view_layer.update()
        objects = context.view_layer.objects
        return [each for each in objects if self.include == "SCENE" or each.select_get()]

    def _export(self, context: Any, path: str, extension: str) -> list[str]:
        """Returns the warnings."""
        if not (objects := self._objects(context)):
            raise ValueError("there is no object to export")
        is_awd, is_static = extension == ".awd", extension == ".cdae"
        options = Options(
            self.scale,
            self.apply_modifiers,
            animations=self.animations and not is_static,
            skins=not is_static,
            morphs=is_awd,
            images=is_awd or self.materials_file,
            slots_by_name=not is_awd,
        )
        update = context.window_manager.progress_update
        scene = read_scene(
            context, objects, options, lambda done: update(done * _READING_SHARE * 100)
        )
        if not (is_awd or scene.meshes or scene.animations) and os.path.exists(path):
            raise ValueError("the objects have no faces, and would replace it with an empty shape")
        with warnings.catch_warnings(action="ignore", category=shapeio.ExportWarning):
            losses = scene.save(path, **self._save_options(extension))
        notes = [*scene.warnings, *losses, *clip_advice(objects if options.animations else ())]
        return notes if is_awd else [*notes, *advice(scene, objects, path)]

    def _save_options(self, extension: str) -> dict[str, Any]:
        if extension == ".awd":
            return {"compression": "lzma" if self.compress else "zlib"}
        options: dict[str, Any] = {}
        if extension == ".cdae" and self.compress:
            options["compression"] = "zstd"
        if self.materials_file:
            options["materials"] = "replace" if self.replace_materials else True
        return options


class SHAPEIO_FH_export(bpy.types.FileHandler):
    """Offers the operator among the exporters of a collection."""

    bl_label = "Game Shapes"
    bl_export_operator = ExportShapes.bl_idname
    bl_file_extensions = ";".join(_EXTENSIONS)


def draw_menu_entry(menu: Any, context: Any) -> None:
    menu.layout.operator(ExportShapes.bl_idname, text="Game Shapes (.dae, .cdae, .awd)")
