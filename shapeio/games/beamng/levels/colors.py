"""Colours: those that objects state, and stand-ins for ground and roads whose texture is absent."""

from collections.abc import Sequence

from ....model import Vector

# The first word that a material's name holds decides.
_BY_WORD: dict[tuple[str, ...], Vector] = {
    ("yellow",): (0.75, 0.55, 0.05),
    ("white", "line", "snow", "crossing"): (0.8, 0.8, 0.8),
    ("grass", "moss", "forest", "leaves", "shrub"): (0.1, 0.16, 0.04),
    ("sand", "beach"): (0.5, 0.4, 0.24),
    ("dirt", "mud", "gravel", "soil"): (0.18, 0.12, 0.07),
    ("asphalt", "road", "track", "tread"): (0.06, 0.06, 0.06),
}
_OTHERWISE = (0.25, 0.24, 0.22)


def color_by_name(name: str) -> tuple[float, float, float, float]:
    """Most textures lie in the game's archives, and a level should be legible without them."""
    folded = name.casefold()
    colors = (color for words, color in _BY_WORD.items() if any(word in folded for word in words))
    return *next(colors, _OTHERWISE), 1.0


def factors(stated: Sequence[float], default: Vector, white: float = 1.0) -> Vector:
    """The first three numbers, from 0 to 1; those of `default` if there are fewer."""
    red, green, blue, *_ = (
        min(max(x / white, 0.0), 1.0) for x in (stated if stated[2:] else default)
    )
    return red, green, blue


def linear(srgb: Vector) -> Vector:
    red, green, blue = (x / 12.92 if x < 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in srgb)
    return red, green, blue
