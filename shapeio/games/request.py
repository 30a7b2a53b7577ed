"""What a caller asks of a loader."""

from collections.abc import Callable
from typing import NamedTuple

from ..files.search import AssetSearch
from ..limits import DEFAULT_LIMITS, Limits

TileRange = tuple[range, range]
"""The X and the Z of the tiles to load."""
Progress = Callable[[int, int], object]
"""Called with how many files are done, and how many there are."""


class Request(NamedTuple):
    """The arguments of `load`, `load_map` and `load_heights`. A loader takes those it knows."""

    limits: Limits = DEFAULT_LIMITS
    assets: AssetSearch = False
    looks_around: bool = False
    """Whether the files beside the source may be opened as further parts of a map."""
    name: str | None = None
    tiles: TileRange | None = None
    collision: bool = False
    navigation: bool = False
    progress: Progress | None = None


def wants_assets(assets: AssetSearch) -> bool:
    """An empty list, like True, still asks for the model's surroundings."""
    return assets is not False and assets is not None
