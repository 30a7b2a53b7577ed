"""The side files of a .dae, and what its compiled twin still needs of them."""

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
    """Apply what the game applies as it compiles the shape, and then what a compiled one gets."""
    if (constructor := find_constructor(search, scene.warnings)) is not None:
        apply_settings(scene, constructor)
        apply_edits(scene, constructor)
    settle_effects(scene, search)
    complete_compiled(scene, search)


def complete_compiled(scene: Scene, search: Search) -> None:
    """Torque stores a shape before its script cuts the clips, and runs that at every load."""
    side_files.complete(scene, search)
    if scene.nodes and (constructor := find_constructor(search, scene.warnings)) is not None:
        apply_sequence_calls(scene, search, constructor)
    scene.warnings[:] = dict.fromkeys(scene.warnings)  # several steps may read the constructor


SIDE_FILES = SideFiles(side_files.find_root, complete)
COMPILED_SIDE_FILES = SideFiles(side_files.find_root, complete_compiled)
