"""Lamps and the sun."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ....model import IDENTITY, Light, Node
from .colors import factors
from .objects import LevelObject
from .stage import LevelStage

_WHITE = 1.0, 1.0, 1.0
_USUAL_AMBIENT = 0.4, 0.45, 0.55
# The sky's colour is only a tint. This share of it leaves shadows dark but readable.
_SKY_SHARE = 0.7


def add_lamps(stage: LevelStage, lamps: Sequence[LevelObject]) -> None:
    for lamp in stage.in_region(lamps):
        fields = lamp.fields
        is_on = not lamp.is_hidden and (fields.get("isEnabled") is None or fields.flag("isEnabled"))
        light = Light(lamp.name, color=factors(fields.numbers("color"), _WHITE))
        light.intensity = max(fields.number("brightness", 1), 0) if is_on else 0.0
        light.range = max(fields.number("radius", 5), 0)
        if lamp.kind == "spotlight":
            outer = min(max(fields.number("outerAngle", 45), 1), 180)
            inner = min(max(fields.number("innerAngle", 40), 0), outer)
            light.kind, light.direction = "spot", (0.0, 1.0, 0.0)
            light.range = max(fields.number("range", 10), 0)
            light.cone = math.radians(inner), math.radians(outer)
        stage.add_object(lamp, light=_added(stage, light))


def add_suns(stage: LevelStage, suns: Sequence[LevelObject]) -> None:
    """Each with the light of its sky, and where it stood when the level was saved."""
    for sun in suns:
        fields = sun.fields
        azimuth = math.radians(fields.number("azimuth", 0))
        elevation = math.radians(fields.number("elevation", 35))
        level = math.cos(elevation)
        light = Light(sun.name, "directional", factors(fields.numbers("color", "sunScale"), _WHITE))
        light.intensity = max(fields.number("brightness", 1), 0)
        light.direction = (
            -math.sin(azimuth) * level,
            -math.cos(azimuth) * level,
            -math.sin(elevation),
        )
        parent = stage.add_object(sun, matrix=IDENTITY, light=_added(stage, light))

        color = factors(fields.numbers("ambient", "ambientScale"), _USUAL_AMBIENT)
        sky = Light(f"{sun.name} sky", "ambient", color, _SKY_SHARE)
        stage.add_node(Node(sky.name, parent=parent, light=_added(stage, sky)))


def _added(stage: LevelStage, light: Light) -> int:
    stage.scene.lights.append(light)
    return len(stage.scene.lights) - 1
