"""A definition has up to four layers, called stages, and three ways of writing them."""

import re
from typing import Any

from ..scripts.fields import Fields

_STAGE_COUNT = 4
_INDEXED = re.compile(r"(.+)\[([0-3])\]")
_COLOR_KEY = re.compile(r"(?<!vert)color(factor)?$|^(emissivefactor|specular)$")


def listed_stages(entry: dict[str, Any], faults: list[str]) -> list[Fields]:
    """The stages, lowest first; always at least one.

    They are objects in "Stages", or each key has a list with a value for each, or keys have an
    index as in "colorMap[1]". A key with a single value is about the first.
    """
    stages: list[dict[str, Any]] = [{} for _ in range(_STAGE_COUNT)]
    listed = None
    for spelling, value in entry.items():
        key = spelling.lower()
        if key == "stages":
            listed = value
        elif key.endswith("]") and (indexed := _INDEXED.fullmatch(key)):
            stages[int(indexed[2])][indexed[1]] = value
        elif isinstance(value, list) and not _is_color(key, value):
            for stage, each in zip(stages, value, strict=False):
                stage[key] = each
        else:
            stages[0][key] = value

    if listed is not None and not isinstance(listed, list):
        faults.append("Stages is not a list")
    elif listed:
        for stage, given in zip(stages, listed, strict=False):
            items = given.items() if isinstance(given, dict) else ()
            stage.update((key.lower(), value) for key, value in items if value is not None)
    while len(stages) > 1 and not stages[-1]:
        stages.pop()
    return [Fields(stage, faults) for stage in stages]


def _is_color(key: str, values: list[Any]) -> bool:
    """Whether the list is one colour, and not a colour for each stage."""
    are_numbers = all(isinstance(value, int | float) for value in values)
    return are_numbers and _COLOR_KEY.search(key) is not None
