"""The table of what can be opened. A new game is a folder in C, one in games/, and a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..files.opened import Opened
from ..games.away3d import textures as away3d
from ..games.beamng import collada
from ..games.beamng import side_files as beamng
from ..games.beamng.levels.finding import find_level
from ..games.beamng.levels.heights import read_heights as level_heights
from ..games.beamng.levels.loading import build_level
from ..games.gameloft import side_files as gameloft
from ..games.gameloft.clips import held_channels
from ..games.gameloft.maps import library as oac_library
from ..games.gameloft.maps.heights import read_heights
from ..games.gameloft.maps.loading import build_map, find_map
from ..games.maps.heights import HeightField
from ..games.models import load_model
from ..games.request import Request
from ..games.side_files import SideFiles
from ..geometry.clips import ImpliedChannels
from ..scene import Scene

Found = TypeVar("Found")


@dataclass(frozen=True)
class Format(Generic[Found]):
    """One kind of source. What `recognize` learns about a source goes on to its loaders."""

    name: str
    """As in `Scene.format`."""
    recognize: Callable[[Opened, Request], Found | None]
    """Goes by content, and gives None for a source of another kind."""
    load: Callable[[Found, Request, SideFiles], Scene]
    side_files: SideFiles
    extensions: tuple[str, ...] = ()
    """The usual names of a model, which serve only to list files."""
    implied_channels: ImpliedChannels | None = None
    load_heights: Callable[[Found, Request], HeightField] | None = None
    """Maps have this, and models do not."""


def _model(
    name: str,
    extensions: tuple[str, ...],
    side_files: SideFiles,
    implied_channels: ImpliedChannels | None = None,
) -> Format[Opened]:
    """The row for a format of csrc/load.c, where its content is told and parsed."""

    def recognize(source: Opened, request: Request) -> Opened | None:
        return source if source.model_format == name else None

    return Format(name, recognize, load_model, side_files, extensions, implied_channels)


FORMATS: tuple[Format[Any], ...] = (
    _model("cdae", (".cdae", ".dts"), collada.COMPILED_SIDE_FILES),
    _model("dae", (".dae",), collada.SIDE_FILES),
    _model("awd", (".awd",), away3d.SIDE_FILES),
    _model("bdae", (".bdae",), gameloft.SIDE_FILES, held_channels),
    Format("level", find_level, build_level, beamng.SIDE_FILES, load_heights=level_heights),
    Format("oac", find_map, build_map, oac_library.SIDE_FILES, load_heights=read_heights),
)
"""The first row that recognizes a source loads it."""

MODEL_EXTENSIONS = tuple(extension for row in FORMATS for extension in row.extensions)
"""The usual names of models, for listing files. `load` itself goes by content."""
CLIP_EXTENSIONS = (".dsq",)
"""Likewise for files that hold only clips, which `Scene.attach` takes."""
