"""A shape's TSShapeConstructor: how the game imports it, and what it changes after loading."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...errors import ShapeError
from ...files.roots import Root
from ...files.search import Search
from .paths import file_name, places
from .scripts import loose_json, torque_script
from .scripts.fields import Fields
from .scripts.reading import read_side_file
from .scripts.syntax import SideFileError
from .scripts.torque_script import Call

_CLASS = "tsshapeconstructor"
_SCRIPT_EXTENSIONS = (".cs", ".tscript")
_LARGEST_SCRIPT = 1 << 20
# In the order of addImposter's arguments.
_IMPOSTER_KEYS = (
    *("size", "equatorSteps", "polarSteps", "detailLevel"),
    *("dimension", "includePoles", "polarAngle"),
)


@dataclass(slots=True)
class Constructor:
    entry: dict[str, Any]
    calls: list[Call]
    """Those of its onLoad, in order."""
    key: str
    """The path of its file from the root."""

    @property
    def settings(self) -> Fields:
        """Such as unit, upAxis, lodType and sequence0."""
        return Fields(self.entry)

    @property
    def folder(self) -> str:
        return posixpath.dirname(self.key)


def find_constructor(search: Search, warnings: list[str]) -> Constructor | None:
    """The one beside the model, in NAME.cs or in the NAME.dae.asset.json made from it."""
    if not search.model_key:
        return None
    name = posixpath.basename(shape_stem(search.model_key))
    for root in search.roots:
        stem = posixpath.join(search.folder_in(root), name)
        for key in (stem + ending for ending in (*_SCRIPT_EXTENSIONS, ".dae.asset.json")):
            found = _read(root, key, warnings) if key in root.files else []
            own = [each for each in found if _base_name(each) == name]
            if own or len(found) == 1:  # a copied script may still name its original
                return (own or found)[-1]
    return None


def find_distant_constructor(search: Search) -> Constructor | None:
    """Old games declare it in any script. This reads them all, once for each root."""
    name = posixpath.basename(shape_stem(search.model_key))
    for root in search.roots:
        namesakes = _all_by_shape(root).get(name, [])
        folder = search.folder_in(root)
        for each in namesakes:
            path = each.settings.text("baseShape")
            if folder in map(posixpath.dirname, places(path, each.folder)):
                return each
        # Tribes 2 names a shape without its folder.
        if bare := [each for each in namesakes if "/" not in each.settings.text("baseShape")]:
            return bare[0]
    return None


def shape_stem(key: str) -> str:
    """What a shape's source, its compiled forms and its script have in common."""
    return posixpath.splitext(key)[0].removesuffix(".cached")


def _base_name(constructor: Constructor) -> str:
    return shape_stem(file_name(constructor.settings.text("baseShape")).casefold())


def _all_by_shape(root: Root) -> dict[str, list[Constructor]]:
    def read_all() -> dict[str, list[Constructor]]:
        found: dict[str, list[Constructor]] = {}
        for key in root.ending_with(*_SCRIPT_EXTENSIONS):
            root.watch(root.files[key])
            # A game's scripts hold much code that is no declaration, so faults mean little.
            for constructor in _read(root, key, []):
                found.setdefault(_base_name(constructor), []).append(constructor)
        return found

    return root.derived(Constructor, read_all)


def _read(root: Root, key: str, warnings: list[str]) -> list[Constructor]:
    found, location = [], root.files[key]
    parse = _from_json if key.endswith(".json") else _from_script
    try:
        for entry, calls in parse(read_side_file(location, _LARGEST_SCRIPT)):
            found.append(Constructor(entry, calls, key))
    except SideFileError as error:
        warnings.append(f"{location}, {error}; part of that file is ignored")
    except (OSError, ShapeError) as error:
        warnings.append(f"could not read a shape's script: {error}")
    return found


def _from_script(text: str) -> Iterator[tuple[dict[str, Any], list[Call]]]:
    if _CLASS not in text.lower():
        return
    calls = torque_script.calls(text)
    for entry in torque_script.objects(text):
        if entry["class"].lower() == _CLASS:
            yield entry, calls.get(f"{entry.get('name', '')}::onload".lower(), [])


def _from_json(text: str) -> Iterator[tuple[dict[str, Any], list[Call]]]:
    entry = dict(loose_json.members(text))
    listed = Fields(entry).get("imposters")
    imposters = map(Fields, listed if isinstance(listed, list) else [])
    arguments = ([f"{each.number(key, 0):g}" for key in _IMPOSTER_KEYS] for each in imposters)
    yield entry, [Call("addimposter", each) for each in arguments]
