"""Decals: squares of an atlas, such as arrows and stains."""

from __future__ import annotations

import numpy as np

from ....arrays import Array
from ....model import Node
from ..scripts.fields import Fields
from .bands import Band, unit
from .draping import Draper
from .forest import instance_rows
from .roads import HIGHEST_LIFT
from .stage import LevelStage

_UNKNOWN_TYPES = "decals that are left out, since managedDecalData lacks their types"
# How far from the ground a decal may be and how steep, to count as lying on it.
_GROUND_REACH, _LEAST_UPRIGHT = 0.15, 0.7


def add_decals(stage: LevelStage, draper: Draper) -> None:
    """A node for each type. Those that are not on the ground stay flat."""
    files = stage.files
    lists = files.listing("", "decals.json")
    location = files.own("main.decals.json") or next(iter(lists), None)
    decals = instance_rows(files, location, width=12) if location else {}
    types = files.definitions("art/decals/managedDecalData") if decals else {}
    for name, all_rows in decals.items():
        rows = all_rows[stage.covers(all_rows[:, 3:5])]
        fields = Fields(types.get(name.casefold()))
        if not (material := fields.text("material")):
            stage.report.add(_UNKNOWN_TYPES, name)
        elif len(rows):
            positions, normals = rows[:, 3:6], unit(rows[:, 6:9])
            is_raised = np.abs(draper.height_above(positions)) > _GROUND_REACH
            is_raised |= normals[:, 2] < _LEAST_UPRIGHT
            lifts = HIGHEST_LIFT + np.linspace(0, 0.005, len(rows))
            band = _squares(rows, fields)
            parts = draper.lay(band, lifts.repeat(2), is_raised.repeat(2))
            extras = {"class": "Decal", "material": material, "rows": rows}
            stage.add_node(Node(name, mesh=stage.add_paint(name, material, parts), extras=extras))


def _squares(rows: Array, fields: Fields) -> Band:
    """Two sections for each. As in the engine, u runs against the tangent."""
    positions, normals, halves = rows[:, 3:6], unit(rows[:, 6:9]), rows[:, 1:2] / 2
    across = unit(rows[:, 9:12]) * halves
    along = np.cross(normals, across)
    centres = np.hstack([positions - along, positions + along]).reshape(-1, 3)
    indices, which = np.unique(rows[:, 0], return_inverse=True)
    u, v, width, height = np.array([_rectangle(fields, int(each)) for each in indices])[which].T
    mapping = np.stack([u + width, u, v, u + width, u, v + height], axis=1, dtype=np.float32)
    return Band(
        centres - across.repeat(2, axis=0),
        centres + across.repeat(2, axis=0),
        normals.repeat(2, axis=0),
        mapping.reshape(-1, 3),
        np.zeros(len(centres)),
        np.arange(len(centres)) // 2,
    )


def _rectangle(fields: Fields, index: int) -> list[float]:
    """The u, v, width and height of one picture of the atlas."""
    columns, rows = (max(int(fields.number(key, 1)), 1) for key in ("texCols", "texRows"))
    if columns * rows == 1:
        listed = fields.get("textureCoords")
        if isinstance(listed, list) and 0 <= index < len(listed):
            fields = Fields({f"textureCoords[{index}]": listed[index]})
        if len(stated := fields.numbers(f"textureCoords[{index}]")) == 4:
            return stated
    row, column = divmod(index % (columns * rows), columns)
    return [column / columns, row / rows, 1 / columns, 1 / rows]
