"""`load`: from whatever the caller has to a Scene."""

from ..files.archive import naming
from ..files.opened import Opened
from ..files.search import AssetSearch
from ..files.sources import Source, as_location
from ..games.request import Progress, Region, Request, TileRange, wants_assets
from ..games.side_files import add_assets
from ..geometry.clips import bind_clips
from ..limits import DEFAULT_LIMITS, Limits
from ..model import Animation
from ..scene import Scene
from .refusing import refusal
from .table import FORMATS


def load(
    source: Source,
    *,
    assets: AssetSearch = False,
    limits: Limits = DEFAULT_LIMITS,
    tiles: TileRange | None = None,
    collision: bool = False,
    navigation: bool = False,
    region: Region | None = None,
    lod: int = 0,
    terrain_step: int | None = None,
    forest: bool = True,
    roads: bool = True,
    name: str | None = None,
    progress: Progress | None = None,
) -> Scene:
    """Read one model or map. Its format is told by its content.

    `source` is a path, which may lead into an archive ("mod.zip/art/shapes/x.cdae"), a bytes-like
    object or a binary file. Arrays are views of `bytes`; a buffer that could change is copied.

    No other file is opened unless `assets` asks. True looks for materials, textures and clips
    around the model; folders and archives, alone, in a list or as `Assets`, are searched as well.

    The other arguments concern only maps and levels: see `load_map`. The files in a level's own
    folder or archive are part of it, and are read whatever `assets` says.

    Raises `ShapeError` for a bad file, and `OSError` for one that cannot be opened.
    """
    opened = Opened(as_location(source, limits), limits)
    request = Request(
        limits,
        assets,
        looks_around=wants_assets(assets),
        tiles=tiles,
        collision=collision,
        navigation=navigation,
        progress=progress,
        name=name,
        region=region,
        lod=lod,
        terrain_step=terrain_step,
        forest=forest,
        roads=roads,
    )
    with naming(opened.location):
        for row in FORMATS:
            if (found := row.recognize(opened, request)) is not None:
                return row.load(found, request, row.side_files)
    raise refusal(opened)


def add_side_files(scene: Scene, assets: AssetSearch, limits: Limits) -> None:
    """What `assets=` does, for a model that was loaded without it."""
    rules = {row.name: row.side_files for row in FORMATS}
    add_assets(scene, assets, limits, rules[scene.format])


def attach(scene: Scene, source: Scene | Source) -> list[Animation]:
    """Bind the clips of `source` to `scene`, by the rules of its game, and append them to it."""
    other = source if isinstance(source, Scene) else load(source)
    if other is not source:
        scene.warnings += [f"{other.name}: {warning}" for warning in other.warnings]
    rules = {row.name: row.implied_channels for row in FORMATS}
    return bind_clips(scene, other, rules.get(scene.format))
