# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of an import, which its two operators share."""

import os
from dataclasses import fields
from typing import Any, Literal, cast

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)

from ..importing.request import Request
from ..plan.options import Options
from .preferences import absolute, game_folders, preferences_of
from .wording import draw_paragraph

UNSAVED = {"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}
_SEPARATOR = ";"


class Settings:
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
    side_by_side: BoolProperty(
        name="Side by Side",
        description="Lay the shapes out in rows. If off, they share an origin, like a car's parts",
    )
    mark_assets: BoolProperty(
        name="Mark as Assets", description="Offer each shape's collection in the Asset Browser"
    )
    prefer_dae: BoolProperty(
        name="Prefer .dae",
        description="Where a shape is there twice, take its .dae and not the game's compiled copy",
    )
    asset_folders: StringProperty(
        name="Asset Folders",
        description="More folders or zips to search for textures and clips, separated by ;",
    )
    levels: BoolProperty(
        name="Levels",
        description="For scripts: take the levels of a mod or, if off, its shapes",
        options=UNSAVED,
    )
    forest: BoolProperty(
        name="Forest", description="Add the trees, bushes and rocks of a level", default=True
    )
    roads: BoolProperty(name="Roads", description="Add the roads of a level", default=True)
    level_lod: IntProperty(
        name="LOD", description="The level of detail of a level's shapes. 0 is the best", min=0
    )
    terrain_step: IntProperty(
        name="Terrain Step",
        description="Use every nth height. 0 picks a step that gives up to 1024 squares a side",
        min=0,
        soft_max=32,
    )
    use_region: BoolProperty(name="Only a Region", description="Take one rectangle of a level")
    region_min: FloatVectorProperty(
        name="From", description="In the level's metres", size=2, subtype="XYZ", default=(-250,) * 2
    )
    region_max: FloatVectorProperty(
        name="To", description="In the level's metres", size=2, subtype="XYZ", default=(250,) * 2
    )

    def chosen(self) -> dict[str, Any]:
        """For handing them on to the other operator."""
        return {name: getattr(self, name) for name in Settings.__annotations__}

    def request(self, context: Any, asks: bool) -> Request:
        is_told = cast(Any, self).properties.is_property_set("levels")
        return Request(
            Options(**{each.name: getattr(self, each.name) for each in fields(Options)}),
            folders=[*_folders(self.asset_folders), *game_folders(context)],
            level=self._level_arguments(),
            asks=asks,
            levels=self.levels if is_told else None,
            twin=preferred_twin(self),
            side_by_side=self.side_by_side,
            mark_assets=self.mark_assets,
        )

    def _level_arguments(self) -> dict[str, Any]:
        corners = self.region_min, self.region_max
        region = (*map(min, *corners), *map(max, *corners))
        return {
            "region": region if self.use_region else None,
            "lod": self.level_lod,
            "terrain_step": self.terrain_step or None,
            "forest": self.forest,
            "roads": self.roads,
        }

    def draw_settings(self, context: Any, layout: Any) -> None:
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "scale")
        _draw_column(self, layout, "Include", "animations", "materials", "lods", "collision")
        _draw_column(self, layout, "Meshes", "merge_vertices", "prefer_dae")
        _draw_column(self, layout, "Shapes", "side_by_side", "mark_assets")
        self._draw_search(context, layout)
        self.draw_level_settings(layout)

    def draw_level_settings(self, layout: Any) -> None:
        if body := _section(layout, "Levels", is_closed=True):
            _draw_column(self, body, "Include", "forest", "roads")
            _draw_column(self, body, "", "level_lod", "terrain_step", "use_region")
            if self.use_region:
                _draw_column(self, body, "", "region_min", "region_max")

    def _draw_search(self, context: Any, layout: Any) -> None:
        if not (body := _section(layout, "Search for Textures", is_closed=False)):
            return
        is_browsing = UseShownFolder.poll(context)
        if preferences_of(context):
            row = body.split(factor=0.4)
            (label := row.row()).alignment = "RIGHT"
            label.label(text="Game Folder")
            row, folders = row.row(align=True), game_folders(context)
            name = os.path.basename(folders[0]) or folders[0] if folders else "Not set"
            row.label(text=name, translate=False)
            if is_browsing:
                row.operator(UseShownFolder.bl_idname, text="", icon="FILE_FOLDER").target = "GAME"
        row = body.row(align=True)
        row.prop(self, "asset_folders")
        if is_browsing:
            row.operator(UseShownFolder.bl_idname, text="", icon="FILE_FOLDER").target = "ASSETS"
            draw_paragraph(context, body, "Browse to a folder here, and click its button.")


class UseShownFolder(bpy.types.Operator):
    """Blender opens no second file browser, so the one that is open does the browsing."""

    bl_idname = "file.shapeio_use_folder"
    bl_label = "Use This Folder"
    bl_description = "Take the folder that the file browser shows"
    bl_options = {"INTERNAL"}

    target: EnumProperty(items=[("GAME", "Game Folder", ""), ("ASSETS", "Asset Folders", "")])

    @classmethod
    def poll(cls, context: Any) -> bool:
        return isinstance(getattr(context.space_data, "active_operator", None), Settings)

    def invoke(self, context: Any, event: Any) -> Any:
        if self.target == "ASSETS":
            return self.execute(context)
        title, folder = "Keep this as the Game Folder?", _shown_folder(context)
        return context.window_manager.invoke_confirm(self, event, title=title, message=folder)

    def execute(self, context: Any) -> set[str]:
        folder = _shown_folder(context)
        if self.target == "GAME":
            preferences_of(context).game_folder = folder
        else:
            operator = context.space_data.active_operator
            folders = dict.fromkeys([*_folders(operator.asset_folders), folder])
            operator.asset_folders = _SEPARATOR.join(folders)
        return {"FINISHED"}


def preferred_twin(settings: Any) -> Literal[".cdae", ".dae"]:
    return ".dae" if settings.prefer_dae else ".cdae"


def _folders(text: str) -> list[str]:
    return [path for each in text.split(_SEPARATOR) if (path := absolute(each))]


def _shown_folder(context: Any) -> str:
    return absolute(context.space_data.params.directory.decode(errors="replace"))


def _section(layout: Any, title: str, is_closed: bool) -> Any:
    """The body of a part that folds, or None while it is folded."""
    header, body = layout.panel(f"shapeio {title}", default_closed=is_closed)
    header.label(text=title)
    if body:
        body.use_property_split, body.use_property_decorate = True, False
    return body


def _draw_column(settings: Settings, layout: Any, heading: str, *names: str) -> None:
    column = layout.column(heading=heading)
    for name in names:
        column.prop(settings, name)


CLASSES = (UseShownFolder,)
