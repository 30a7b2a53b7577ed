"""Loading one model, which goes the same way for every game."""

from .. import _core
from ..files.archive import Location
from ..files.opened import Opened
from ..scene import Scene
from .request import Request, wants_assets
from .side_files import SideFiles, add_assets


def load_model(source: Opened, request: Request, side_files: SideFiles) -> Scene:
    """The model, with its side files if the request asks for them."""
    scene = parse_model(source)
    if wants_assets(request.assets):
        add_assets(scene, request.assets, request.limits, side_files)
    return scene


def read_model(location: Location) -> Scene:
    """The model in a file that a search has found, without its side files."""
    return parse_model(Opened(location, location.limits))


def parse_model(source: Opened) -> Scene:
    """If `source` is no model, the `UnsupportedError` says what it seems to be."""
    scene = source.through(_core.load)
    if source.location.member or source.location.file:
        scene.location = source.location
    for clip in scene.animations:
        clip.name = clip.name or scene.name
    return scene
