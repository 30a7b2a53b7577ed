"""Where to look for the files that belong to a model."""

from __future__ import annotations

import os
import posixpath
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from ..errors import ShapeError
from ..limits import DEFAULT_LIMITS, Limits
from .archive import Buffer, Location, StrPath, search_key
from .roots import Root

RootFinder = Callable[[Sequence[str]], int | None]
"""Given the folded names of the folders that lead to a model, how many of them lead to its root.

None if they do not tell: the root is then the model's own folder, or its whole archive.
"""

_SIDE_FOLDER_LEVELS = 2
_KEPT_ROOTS = 16
_recent_roots: dict[tuple[str, str, Limits], Root] = {}
_recent_roots_lock = threading.Lock()


def _recent_root(container: str, prefix: str, limits: Limits) -> Root:
    """An index that earlier loads made, if nothing in it has changed since."""
    key = container, prefix, limits
    with _recent_roots_lock:
        root = _recent_roots.pop(key, None)
        if root is None or root.has_changed():
            root = Root(container, limits, prefix, with_archives=True)
        _recent_roots[key] = root
        if len(_recent_roots) > _KEPT_ROOTS:
            del _recent_roots[next(iter(_recent_roots))]
        return root


class Assets:
    """Folders and archives to search, after the surroundings of each model.

    Give one object to many loads: it indexes each root once, and never looks for changes.
    """

    def __init__(
        self, roots: StrPath | Iterable[StrPath] = (), limits: Limits = DEFAULT_LIMITS
    ) -> None:
        paths = [roots] if isinstance(roots, str | os.PathLike) else roots
        self.paths = [os.path.abspath(path) for path in paths]
        self._limits = limits
        self._roots: dict[tuple[str, str], Root] = {}

    def root(self, container: str | Buffer, prefix: str = "") -> Root:
        """The index of one archive, or of one folder and the archives below it."""
        if not isinstance(container, str):
            return Root(container, self._limits, prefix)
        if (container, prefix) not in self._roots:
            root = _recent_root(container, prefix, self._limits)
            self._roots.setdefault((container, prefix), root)  # another thread may have been first
        return self._roots[container, prefix]

    def home_root(self, model: Location, find_root: RootFinder) -> Root:
        """The index of the mod or game that `model` is part of."""
        if model.member is not None:
            folders = search_key(model.member.path).split("/")[:-1]
            return self.root(model.container, "/".join(folders[: find_root(folders) or 0]))
        folder = Path(str(model)).parent
        depth = find_root([name.casefold() for name in folder.parts])
        depth = len(folder.parts) if depth is None else max(depth, 1)
        # A folder that merely has a telling name must not open all of a user's files to a search.
        while depth < len(folder.parts) and is_personal(Path(*folder.parts[:depth])):
            depth += 1
        return self.root(str(Path(*folder.parts[:depth])))

    def side_roots(self, home: str, name: str) -> list[Root]:
        """The nearest folder called `name` a little above `home`, if `home` has none itself."""
        for folder in Path(home), *Path(home).parents[:_SIDE_FOLDER_LEVELS]:
            side = folder / name
            if os.path.isdir(side) and not os.path.islink(side):
                return [] if folder == Path(home) else [self.root(str(side))]
        return []

    def __repr__(self) -> str:
        return f"Assets({self.paths!r})"


AssetSearch = bool | StrPath | Iterable[StrPath] | Assets | None
"""What `assets=` takes."""


def as_assets(assets: AssetSearch, limits: Limits) -> Assets:
    if isinstance(assets, Assets):
        return assets
    return Assets(() if assets is None or isinstance(assets, bool) else assets, limits)


def is_personal(folder: Path) -> bool:
    """Whether it holds all of the user's files."""
    return folder == folder.parent or Path(os.path.expanduser("~")).is_relative_to(folder)


class Search:
    """The roots for one model, nearest first. All paths may be in any letter case."""

    def __init__(self, roots: Sequence[Root], model: Location | None) -> None:
        self.roots = roots
        self._keys = {root: root.key_of(model) for root in roots} if model else {}
        self.model_key = next((key for key in self._keys.values() if key is not None), "")
        """The model's path from its root; empty if it has none."""
        self.folder = posixpath.dirname(self.model_key)

    def folder_in(self, root: Root) -> str:
        """The model's folder from `root`, which may start higher up than the model's own root."""
        key = self._keys.get(root)
        return self.folder if key is None else posixpath.dirname(key)

    def find(self, *paths: str) -> Location | None:
        """The first of `paths`, which start at a root, in the nearest root that has any."""
        keys = [search_key(path) for path in paths]
        return next(filter(None, (root.files.first(keys) for root in self.roots)), None)

    def named(self, name: str) -> Iterator[tuple[str, Location]]:
        """The key and location of each file with this name, in any folder."""
        for root in self.roots:
            for key in root.keys_by_name.get(search_key(name), ()):
                yield key, root.files[key]

    def listing(self, folder: str) -> dict[str, Location]:
        """The files directly in `folder` by their keys, sorted."""
        key = search_key(folder)
        found: dict[str, Location] = {}
        for root in self.roots:
            for file in root.keys_by_folder.get("" if key == "." else key, ()):
                found.setdefault(file, root.files[file])
        return dict(sorted(found.items()))


def open_search(
    model: Location | None,
    assets: AssetSearch,
    find_root: RootFinder,
    limits: Limits,
    warnings: list[str],
    side_folder: str | None = None,
) -> Search:
    """The roots around `model`, then those that `assets` names."""
    assets = as_assets(assets, limits)
    roots = [assets.home_root(model, find_root)] if model else []
    for path in assets.paths:
        try:
            roots.append(assets.root(path))
        except (OSError, ShapeError) as error:
            warnings.append(f"could not search for assets: {error}")
    if model and model.file and side_folder:
        roots += assets.side_roots(str(roots[0].container), side_folder)
    roots = list(dict.fromkeys(roots))
    warnings += [warning for root in roots for warning in root.warnings]
    return Search(roots, model)
