"""What a caller asks of a loader."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from ..files.search import AssetSearch
from ..limits import DEFAULT_LIMITS, Limits

TileRange = tuple[range, range]
"""The X and the Z of the tiles to load."""
Region = tuple[float, float, float, float]
"""The least x, least y, greatest x and greatest y of the part of a level to load."""
Progress = Callable[[int, int], object]
"""Called on the caller's thread with how many steps are done, and how many there are."""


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
    region: Region | None = None
    lod: int = 0
    terrain_step: int | None = None
    forest: bool = True
    roads: bool = True

    def check_level_options(self) -> None:
        """Raises ValueError for one that makes no sense."""
        box = self.region
        if box is not None and not (len(box) == 4 and box[0] < box[2] and box[1] < box[3]):
            raise ValueError(
                f"region must be (least x, least y, greatest x, greatest y), not {box}"
            )
        if operator.index(self.lod) < 0:
            raise ValueError(f"lod must be 0 or more, not {self.lod}")
        if self.terrain_step is not None and operator.index(self.terrain_step) < 1:
            raise ValueError(f"terrain_step must be 1 or more, not {self.terrain_step}")


def wants_assets(assets: AssetSearch) -> bool:
    """An empty list, like True, still asks for the model's surroundings."""
    return assets is not False and assets is not None
