# SPDX-License-Identifier: GPL-3.0-or-later
"""The import operator, and the ways to reach it."""

import os
from typing import Any

import bpy
from bpy.props import CollectionProperty, StringProperty
from bpy_extras.io_utils import ImportHelper, poll_file_object_drop

import shapeio

from ..importing.batch import Batch
from .picker import arguments_for
from .settings import UNSAVED, Settings, preferred_twin
from .warnings import announce

_MAP_EXTENSIONS = (".mis", ".bin", ".trn", ".itm", ".nav", ".wld")
_EXTENSIONS = (*shapeio.MODEL_EXTENSIONS, *shapeio.CLIP_EXTENSIONS, *_MAP_EXTENSIONS)
_PATTERNS = (*(f"*{each}" for each in _EXTENSIONS), "*.zip", "info.json")


class ImportShapes(bpy.types.Operator, ImportHelper, Settings):
    """Import BeamNG, Torque, Away3D or Gameloft models, clips, mods and levels"""

    bl_idname = "import_scene.shapeio"
    bl_label = "Import Game Shapes"
    bl_options = {"REGISTER", "UNDO", "PRESET"}

    filepath: StringProperty(subtype="FILE_PATH", options=UNSAVED)
    directory: StringProperty(subtype="DIR_PATH", options=UNSAVED)
    files: CollectionProperty(type=bpy.types.OperatorFileListElement, options=UNSAVED)
    filter_glob: StringProperty(default=";".join(_PATTERNS), options=UNSAVED)

    def invoke(self, context: Any, event: Any) -> Any:
        return self.invoke_popup(context)

    def draw(self, context: Any) -> None:
        self.draw_settings(context, self.layout)

    def execute(self, context: Any) -> set[str]:
        if not (paths := self._paths()):
            self.report({"ERROR"}, "No file was given")
            return {"CANCELLED"}
        outcome = Batch(context, self.request(context, self.options.is_invoke)).run(paths)
        announce(self, context, outcome)
        if outcome.undecided:
            bpy.ops.import_scene.shapeio_choose(
                "INVOKE_DEFAULT",
                True,  # it makes an undo step
                **arguments_for(outcome.undecided),
                **self.chosen(),
            )
        return {"FINISHED" if outcome.imported else "CANCELLED"}

    def _paths(self) -> list[str]:
        """The picked files with twins once, or the folder if none is picked."""
        folder = self.directory or os.path.dirname(self.filepath)
        picked = [file.name for file in self.files if file.name]
        names = shapeio.without_twins(picked, preferred_twin(self))
        paths = [os.path.join(folder, name) for name in names] or [self.filepath or folder]
        return [os.path.abspath(bpy.path.abspath(path)) for path in paths if path]


class SHAPEIO_FH_drop(bpy.types.FileHandler):
    bl_label = "Game Shapes"
    bl_import_operator = ImportShapes.bl_idname
    # Not .zip: Blender's installer of extensions takes every one that is dropped.
    bl_file_extensions = ";".join((*_EXTENSIONS, ".json"))

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(poll_file_object_drop(context))


def draw_menu_entry(menu: Any, context: Any) -> None:
    text = "Game Shapes (.cdae/.dae/.dts/.awd/.bdae, mods, levels)"
    menu.layout.operator(ImportShapes.bl_idname, text=text)


CLASSES = (ImportShapes, SHAPEIO_FH_drop)
