"""Before BeamNG, a game kept its shapes below `shapes`, and often had `textures` beside that."""

from contextlib import suppress
from pathlib import Path

from ...files.archive import Location
from ...files.search import Assets, Search, is_personal


def with_old_game(search: Search, model: Location | None, warnings: list[str]) -> Search:
    """`search` and those two folders, for a .dts on disk whose roots all start at its own folder.

    What holds the two is no root: it may as well be a user's downloads.
    """
    if model is None or model.file is None or not _is_old_shape(model.name):
        return search
    if any(map(search.folder_in, search.roots)):
        return search
    folders = Assets(_game_folders(Path(model.file)), model.limits)
    known = {root.container for root in search.roots}
    further = [folders.root(path) for path in folders.paths if path not in known]
    warnings += [warning for root in further for warning in root.warnings]
    return Search([*search.roots, *further], model)


def _is_old_shape(name: str) -> bool:
    return name.lower().endswith(".dts") and not name.lower().endswith(".cached.dts")


def _game_folders(shape: Path) -> list[Path]:
    shapes = next((each for each in shape.parents if each.name.lower() == "shapes"), None)
    if shapes is None or is_personal(shapes):
        return []
    folders = [shapes]
    with suppress(OSError):
        named = (each for each in shapes.parent.iterdir() if each.name.lower() == "textures")
        folders += [each for each in named if each.is_dir() and not each.is_symlink()]
    return folders
