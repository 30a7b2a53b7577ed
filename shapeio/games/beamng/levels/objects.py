"""The forms of a list of objects: JSON lines by group, one JSON tree, or TorqueScript."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from .... import _core
from ....arrays import Array
from ....files.archive import Location, naming, search_key
from ....model import IDENTITY
from ....text import decode_document
from ..scripts import loose_json
from ..scripts.fields import Fields
from ..scripts.syntax import SideFileError
from ..scripts.torque_script import LINE
from .files import LevelFiles, as_utf8
from .finding import GROUP_FILE

GROUP = "simgroup"

_FIELDS_PER_OBJECT = 32

Entry = tuple[Any, int | None]
"""What a file holds for one object, and its line if that is known."""


@dataclass(slots=True, eq=False)
class LevelObject:
    """One entry of a list of objects."""

    kind: str
    """Its class in lower case."""
    entry: dict[str, Any]
    """As the file has it."""
    fields: Fields
    file: Location
    line: int | None
    group: LevelObject | None
    is_hidden: bool
    matrix: Array
    """From its own space to the world."""
    frame: Array | None = None
    """For what a prefab holds: from the prefab's space to the world."""

    @property
    def name(self) -> str:
        return self.fields.text("name", "internalName") or self.fields.text("class")

    def is_set(self, flag: str) -> bool:
        """Quick where the object does not have it, as most do not."""
        return self.fields.get(flag) is not None and self.fields.flag(flag)

    def fault(self, what: str) -> str:
        """A warning that says where it is written."""
        line = f", line {self.line}" if self.line else ""
        return f"{self.file}{line}: {self.name} {what}"


def read_objects(files: LevelFiles, location: Location) -> list[LevelObject]:
    """Those of one list, and of the groups' files below it. A group comes before its members."""
    name = location.name.casefold()
    reader = _Reader(files)
    if name == GROUP_FILE:
        reader.add_groups(location)
    elif name == "main.level.json":
        tree = files.members(location)
        reader.add([(tree, None)] if tree else [], location, None)
    elif name.endswith(".json"):
        reader.add(_lines(files, location), location, None)
    else:
        declared = files.declarations(location, with_lines=True)
        reader.add([(entry, None) for entry in declared], location, None)
    return reader.objects


class _Reader:
    def __init__(self, files: LevelFiles) -> None:
        self._files = files
        self.objects: list[LevelObject] = []

    def add_groups(self, first: Location) -> None:
        """Folders that no group names are leftovers, and a group may have no file."""
        pending: list[tuple[Location, str, LevelObject | None]] = [(first, "main", None)]
        seen = {"main"}
        for location, folder, group in pending:
            start = len(self.objects)
            self.add(_lines(self._files, location), location, group)
            for inner in (each for each in self.objects[start:] if each.kind == GROUP):
                key = search_key(posixpath.join(folder, inner.name))
                if key not in seen and (file := self._files.own(f"{key}/{GROUP_FILE}")):
                    seen.add(key)
                    pending.append((file, key, inner))
                elif group is None and key == "main/missiongroup":
                    fault = f"is empty: there is no {key}/{GROUP_FILE}; it may be in the game's own"
                    self._files.report.warn(inner.fault(f"{fault} level, so add the game's folder"))

    def add(self, entries: Iterable[Entry], file: Location, group: LevelObject | None) -> None:
        pending = [(entry, line, group) for entry, line in entries]
        for content, outer_line, parent in pending:
            entry = content if isinstance(content, dict) else {}
            line, nodes = entry.pop(LINE, outer_line), entry.pop("nodes", None)
            fields = Fields(entry)  # which is not for arrays
            if nodes is not None:
                entry["nodes"] = nodes
            kind = fields.text("class").lower()
            if not kind:
                where = f"{file}, line {line}" if line else str(file)
                self._files.report.warn(f"{where}: an object has no class, and is skipped")
                continue
            added = LevelObject(kind, entry, fields, file, line, parent, False, IDENTITY)
            added.is_hidden = added.is_set("hidden")
            self.objects.append(added)
            if isinstance(children := entry.pop("childs", None), list):
                owner = added if kind == GROUP else parent
                pending += ((child, line, owner) for child in children)
        self._files.budget.spend("elements", len(pending), "the number of the level's objects")


def _lines(files: LevelFiles, location: Location) -> list[Entry]:
    text, limits = as_utf8(files.read_text(location)), files.budget.limits
    # The limit counts objects here, while C counts their fields.
    limits = replace(limits, elements=min(limits.elements, 1 << 32) * _FIELDS_PER_OBJECT)
    with naming(location):
        parsed = _core.load_object_lines(text, limits)
    if parsed["objects"] and str(parsed["objects"][0]).strip() in ("{", "["):  # laid out anew
        whole = loose_json.objects(decode_document(bytes(text)))
        return [(entry, None) for entry in files.until_fault(whole, location)]
    entries: list[Entry] = []
    for content, line in zip(parsed["objects"], parsed["lines"], strict=True):
        if isinstance(content, dict):
            entries.append((content, line))
            continue
        try:
            entries += [(entry, line) for entry in loose_json.objects(content)]
        except SideFileError as error:
            fault = str(error).partition(": ")[2].replace("end of the file", "end of the line")
            files.report.warn(f"{location}, line {line}: {fault}; the line is skipped")
    return entries
