# SPDX-License-Identifier: GPL-3.0-or-later
"""The dialog that offers the shapes and levels of a mod."""

import json
import os
import sys
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, IntProperty, StringProperty

from ..importing.batch import Batch
from ..importing.mods import Offer
from .settings import UNSAVED, Settings, preferred_twin
from .warnings import announce

_MOST_ROWS = 14


class Choice(bpy.types.PropertyGroup):
    """Its name is a path."""

    is_chosen: BoolProperty(name="Import")


def arguments_for(offers: list[Offer]) -> dict[str, Any]:
    """Those of the operator that fill its list. Twins share a row, and so its tick."""
    rows = (each for each in offers if each.twin != ".dae")
    return {
        "shapes": [{"name": each.path, "is_chosen": False} for each in rows],
        "offers": json.dumps([asdict(each) for each in offers]),
    }


@lru_cache(maxsize=1)
def _parsed(text: str, twin: str) -> dict[str, Offer]:
    """By the name of its row."""
    offers = [Offer(**each) for each in json.loads(text)]
    preferred = {_stem(each.path): each for each in offers if each.twin == twin}
    return {
        each.path: preferred.get(_stem(each.path), each) if each.twin else each for each in offers
    }


def _stem(path: str) -> str:
    return os.path.splitext(path.casefold())[0].removesuffix(".cached")


def _offers(picker: Any) -> dict[str, Offer]:
    return _parsed(picker.offers, preferred_twin(picker))


def _offer(offers: dict[str, Offer], choice: Any) -> Offer:
    """A script may give paths alone."""
    return offers.get(choice.name) or Offer(choice.name, bpy.path.basename(choice.name))


def _shown(picker: Any) -> list[Any]:
    """The choices that have each word of the search somewhere in their row."""
    words, offers = picker.search.casefold().split(), _offers(picker)
    rows = ((choice, _offer(offers, choice)) for choice in picker.shapes)
    texts = ((choice, f"{_place(offer)}/{offer.title}".casefold()) for choice, offer in rows)
    return [choice for choice, text in texts if all(word in text for word in words)]


def _place(offer: Offer) -> str:
    return "Level" if offer.is_level else offer.folder


def _ticked(picker: Any) -> list[Any]:
    return [choice for choice in picker.shapes if choice.is_chosen]


def _are_shown_ticked(picker: Any) -> bool:
    return bool(shown := _shown(picker)) and all(each.is_chosen for each in shown)


def _tick_shown(picker: Any, is_chosen: bool) -> None:
    for each in _shown(picker):
        each.is_chosen = is_chosen


class SHAPEIO_UL_choices(bpy.types.UIList):
    def draw_item(
        self, context: Any, layout: Any, picker: Any, item: Any, icon: int, owner: Any, name: str
    ) -> None:
        offer, columns = _offer(_offers(picker), item), layout.split(factor=0.5)
        columns.prop(item, "is_chosen", text=offer.title, translate=False)
        (place := columns.row()).active = offer.is_level
        place.label(text=_place(offer), icon="WORLD" if offer.is_level else "NONE", translate=False)

    def draw_filter(self, context: Any, layout: Any) -> None:
        """Nothing: the dialog has the search above the list, where it is seen."""

    def filter_items(self, context: Any, picker: Any, name: str) -> tuple[list[int], list[int]]:
        shown, flag = {each.name for each in _shown(picker)}, self.bitflag_filter_item
        return [flag * (each.name in shown) for each in picker.shapes], []


class ChooseShapes(bpy.types.Operator, Settings):
    """Import some of the shapes and levels in a mod"""

    bl_idname = "import_scene.shapeio_choose"
    bl_label = "Choose What to Import"
    bl_options = {"UNDO", "INTERNAL"}

    shapes: CollectionProperty(type=Choice, options=UNSAVED)
    offers: StringProperty(description="What the rows show, as JSON", default="[]", options=UNSAVED)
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
        layout, total, ticked = self.layout, len(self.shapes), len(_ticked(self))
        layout.prop(
            self, "search", text="", icon="VIEWZOOM", placeholder="Search names and folders"
        )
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
        offers = _offers(self).values()
        if any(each.twin for each in offers):
            row.prop(self, "prefer_dae")
        if any(each.is_level for each in offers):
            self.draw_level_settings(layout)
        if not ticked:
            self._draw_idle_buttons()

    def _draw_idle_buttons(self) -> None:
        """In place of Blender's own, whose Import would close the dialog and do nothing."""
        self.layout.separator(factor=0.5)
        halves = self.layout.split(factor=0.5)
        halves.scale_y = 1.2
        # In the order of Blender's own. Its Cancel always goes to the newest row.
        for name in ("Import", "Cancel") if sys.platform == "win32" else ("Cancel", "Import"):
            row = halves.row()
            if name == "Cancel":
                row.template_popup_confirm("", cancel_default=True)
            else:
                row.enabled = False
                row.operator(self.bl_idname, text=name)

    def execute(self, context: Any) -> set[str]:
        chosen = _shown(self) if self.everything else _ticked(self)
        if not chosen:
            self.report({"WARNING"}, "No shape was ticked")
            return {"CANCELLED"}
        offers = _offers(self)
        paths = [_offer(offers, each).path for each in chosen]
        outcome = Batch(context, self.request(context, asks=False)).run(paths)
        announce(self, context, outcome)
        return {"FINISHED" if outcome.imported else "CANCELLED"}


CLASSES = (Choice, SHAPEIO_UL_choices, ChooseShapes)
