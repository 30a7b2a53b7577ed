"""Reads the files of a map one by one, so that a bad one costs a warning and no more."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TypeVar

from ....errors import CorruptError
from ....files.archive import Location
from ...maps.budget import Budget, read_reserved
from ...maps.report import Report
from ...request import Progress, TileRange
from .layout import MASK_KINDS, Layout, MapFile
from .tiles import (
    GroundTile,
    NavigationTile,
    ObjectTile,
    Place,
    PlacedTile,
    Tile,
    parse_tile,
    tile_name,
)

T = TypeVar("T", bound=Tile)

_CLASSES: dict[str, type[PlacedTile]] = {
    "trn": GroundTile,
    "itm": ObjectTile,
    "nav": NavigationTile,
}


class Reader:
    """The files of a layout that lie in a range of tiles."""

    def __init__(self, layout: Layout, tiles: TileRange | None, budget: Budget) -> None:
        if tiles is not None and [type(each) for each in tiles] != [range, range]:
            raise TypeError("tiles must be a range of X and one of Z: (range(-2, 2), range(0, 4))")
        self.budget = budget
        self.report = Report(layout.warnings)
        self.files = [file for file in layout.files if _is_within(file.place, tiles)]
        self._range = tiles
        self._is_one_tile = layout.is_one_tile
        self._by_place = {(file.kind, file.place): file.location for file in reversed(self.files)}

    def find(self, kind: str, place: Place | None) -> Location | None:
        return self._by_place.get((kind, place))

    def reserve(self, kinds: Collection[str]) -> None:
        """Pay for all files of these kinds before any is read, so that a bomb fails at once."""
        for file in self.files:
            if file.kind in kinds:
                is_image = file.kind in (*MASK_KINDS, "water")
                (self.budget.reserve_image if is_image else self.budget.reserve)(file.location)

    def read(self, location: Location, expected: type[T]) -> T | None:
        """A file that has been paid for; None, with a warning, if it is bad."""
        with self.report.tolerating():
            tile = parse_tile(read_reserved(location), location, self.budget.limits)
            if not isinstance(tile, expected):
                raise CorruptError("its content is not what its name says", file=str(location))
            self.report.warn(*(f"{location.name}: {warning}" for warning in tile.warnings))
            return tile
        return None

    def tiles(self, kinds: Collection[str], progress: Progress | None) -> Iterator[PlacedTile]:
        """Each good tile of these kinds, once. Its header says where it lies, not its name."""
        files = [file for file in self.files if file.kind in kinds and file.kind in _CLASSES]
        seen: set[tuple[str, Place]] = set()
        for done, file in enumerate(files):
            if progress is not None:
                progress(done, len(files))
            tile = self.read(file.location, _CLASSES[file.kind])
            if tile is None or not _is_within(place := _place_of(tile, file), self._range):
                continue
            if (file.kind, place) in seen:
                self.report.warn(f"skipped {file.location}: tile {tile.name} is already loaded")
                continue
            seen.add((file.kind, place))
            self._spend_on(tile)
            yield tile
        if progress is not None:
            progress(len(files), len(files))
        self._report_missing_ground({place for kind, place in seen if kind == "trn"})

    def _spend_on(self, tile: PlacedTile) -> None:
        if isinstance(tile, GroundTile | ObjectTile):
            paths = tile.textures if isinstance(tile, GroundTile) else tile.paths
            self.budget.spend("elements", len(paths), "the number of the map's paths")

    def _report_missing_ground(self, loaded: set[Place]) -> None:
        if self._is_one_tile:
            return
        places = {file.place for file in self.files if file.place is not None}
        for place in sorted(places - loaded):
            if self.find("trn", place) is None:
                self.report.add("tiles whose .trn file is missing", tile_name(place))


def _place_of(tile: PlacedTile, file: MapFile) -> Place:
    # No real file shows that Detour numbers its tiles as the map does.
    return file.place if file.place and isinstance(tile, NavigationTile) else tile.place


def _is_within(place: Place | None, tiles: TileRange | None) -> bool:
    return place is None or tiles is None or (place[0] in tiles[0] and place[1] in tiles[1])
