"""All material definitions under a root, read once and kept with its index."""

from __future__ import annotations

import math
import os
import posixpath
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ....errors import LimitError, ShapeError
from ....files.archive import Location
from ....files.roots import Root
from ....text import decode_document
from ..scripts import loose_json, torque_script
from ..scripts.syntax import SideFileError

_PARSERS = {
    "materials.json": loose_json.members,
    "materials.cs": torque_script.members,
    "materials.tscript": torque_script.members,
}
_LARGEST_SIDE_FILE = 32 << 20
# Parsed text takes about this many times its size, and an archive can hold much in little.
_TEXT_GROWTH = 32


class Fields:
    """An object from a material file. Keys match in any case, and a wrong type is no value."""

    def __init__(self, source: Any) -> None:
        items = source.items() if isinstance(source, dict) else ()
        self._values = {key.lower(): value for key, value in items if value not in (None, "")}

    def get(self, *keys: str) -> Any:
        """The value of the first of `keys` that has one."""
        return next((self._values[k] for key in keys if (k := key.lower()) in self._values), None)

    def text(self, *keys: str) -> str:
        value = self.get(*keys)
        return value.strip() if isinstance(value, str) else ""

    def numbers(self, *keys: str) -> list[float]:
        """From a number, a list, or text such as "1 0.5 0"."""
        value = self.get(*keys)
        parts = value.replace(",", " ").split() if isinstance(value, str) else value
        try:
            numbers = [float(part) for part in (parts if isinstance(parts, list) else [parts])]
        except (TypeError, ValueError, OverflowError):
            return []
        return numbers if all(map(math.isfinite, numbers)) else []

    def number(self, key: str, default: float) -> float:
        return next(iter(self.numbers(key)), default)

    def flag(self, *keys: str) -> bool:
        return self.text(*keys).lower() == "true" or any(self.numbers(*keys))


@dataclass(slots=True)
class Definition:
    """One material of a material file."""

    entry: dict[str, Any]
    key: str
    """The path of that file from its root."""
    location: Location


@dataclass(slots=True)
class Library:
    """The definitions of one root, by the folded name of the slot that each is for."""

    by_slot: dict[str, list[Definition]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_side_file(location: Location, largest: int = _LARGEST_SIDE_FILE) -> str:
    """Raises OSError or ShapeError."""
    if _size(location) > largest:
        raise LimitError(f"no file of this kind has over {largest:,} bytes", file=str(location))
    return decode_document(bytes(location.read()))


def _size(location: Location) -> int:
    member = location.member
    return max(member.size, member.stored_size) if member else os.path.getsize(str(location))


def root_definitions(root: Root) -> Library:
    """Every definition under `root`. A broken file gives a warning, and what precedes the fault."""
    if Library not in root.cache:
        root.cache[Library] = _read_library(root)
    cached: Library = root.cache[Library]
    return cached


def _read_library(root: Root) -> Library:
    library, unpacked = Library(), 0
    for key, location in root.files.items():
        # macOS keeps a file's metadata in another whose name starts with "._".
        if not key.endswith(tuple(_PARSERS)) or posixpath.basename(key).startswith("._"):
            continue
        if location.member:
            unpacked += _size(location)
        if unpacked * _TEXT_GROWTH > (limit := location.limits.decompressed_bytes):
            library.warnings.append(
                f"{location} and the material files after it are ignored: parsing them all would "
                f"exceed the limit decompressed_bytes={limit}"
            )
            break
        root.watch(location)
        _add_file(library, key, location)
    return library


def _add_file(library: Library, key: str, location: Location) -> None:
    parse = _PARSERS[key[key.rindex("materials.") :]]
    try:
        for slot, entry in _materials(parse(read_side_file(location))):
            library.by_slot.setdefault(slot, []).append(Definition(entry, key, location))
    except SideFileError as error:
        library.warnings.append(f"{location}, {error}; the rest of that file is ignored")
    except (OSError, ShapeError) as error:
        library.warnings.append(f"could not read a material file: {error}")


def _materials(members: Iterable[tuple[str, Any]]) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, entry in members:
        fields = Fields(entry)
        kind = fields.text("class").lower()
        if kind == "material" or (not kind and fields.get("mapTo", "Stages")):
            yield (fields.text("mapTo", "name") or name).casefold(), entry
            if not fields.text("mapTo") and (texture := _base_texture(fields)):
                yield file_name(texture).casefold(), entry


def _base_texture(fields: Fields) -> str:
    stages = fields.get("Stages")
    first = Fields(stages[0]) if stages and isinstance(stages, list) else fields
    return first.text("diffuseMap", "colorMap", "baseTex")


def file_name(path: str) -> str:
    """What the engine keeps of a path that stands for a slot."""
    return posixpath.basename(path.replace("\\", "/"))


def bound_slot(libraries: Iterable[Library], name: str) -> str:
    """The key in `by_slot` for a shape's slot. Old exporters wrote the texture's whole path."""
    slot = name.casefold()
    is_defined = any(slot in library.by_slot for library in libraries)
    return slot if is_defined else file_name(slot).removeprefix("#")


def nearest_definition(libraries: Iterable[Library], slot: str, folder: str) -> Definition | None:
    """From the first root that has any: the one nearest to `folder`, and then the newer kind."""
    steps = folder.split("/")

    def rank(definition: Definition) -> tuple[int, int, bool]:
        own_steps = posixpath.dirname(definition.key).split("/")
        shared = len(posixpath.commonprefix([steps, own_steps]))
        return shared, -len(own_steps), definition.key.endswith(".json")

    for library in libraries:
        if candidates := library.by_slot.get(slot):
            # Within one file the game lets the last definition win.
            return max(reversed(candidates), key=rank)
    return None
