# SPDX-License-Identifier: GPL-3.0-or-later
"""Blender's data as numpy arrays and plain values."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..plan.maths import Array


def read(collection: Any, name: str, width: int = 1, dtype: Any = np.float32) -> Array:
    """(n, width). `dtype` must be the property's own, or Blender reads it item by item."""
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width)


def extras_of(owner: Any) -> dict[str, Any]:
    """Its custom properties, which hold the `extras` that it was imported with."""
    return {key: plain(value) for key, value in owner.items() if not key.startswith("shapeio")}


def plain(value: Any) -> Any:
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if hasattr(value, "to_list"):
        return value.to_list()
    return [plain(each) for each in value] if isinstance(value, list) else value
