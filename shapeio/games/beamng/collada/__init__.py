"""The side files of a .dae, which the game applies as it compiles the shape."""

from ....files.search import Search
from ....scene import Scene
from ...side_files import SideFiles
from .. import side_files
from ..constructor import find_constructor
from .edits import apply_edits
from .effects import settle_effects
from .sequences import apply_sequence_calls
from .settings import apply_settings


def complete(scene: Scene, search: Search) -> None:
    """Apply the shape's TSShapeConstructor, and then all that a compiled shape gets too."""
    if (constructor := find_constructor(search, scene.warnings)) is not None:
        apply_settings(scene, constructor)
        apply_edits(scene, constructor)
        apply_sequence_calls(scene, search, constructor)
    settle_effects(scene, search)
    side_files.complete(scene, search)
    scene.warnings[:] = dict.fromkeys(scene.warnings)  # both steps may read the constructor


SIDE_FILES = SideFiles(side_files.find_root, complete)
