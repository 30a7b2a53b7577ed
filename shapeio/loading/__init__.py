"""Opening models and maps, by one table of formats."""

from ..files.sources import Source, as_location
from .maps import list_levels, load_heights, load_map
from .opening import attach, load
from .table import CLIP_EXTENSIONS, MODEL_EXTENSIONS

__all__ = [
    "CLIP_EXTENSIONS",
    "MODEL_EXTENSIONS",
    "Source",
    "as_location",
    "attach",
    "list_levels",
    "load",
    "load_heights",
    "load_map",
]
