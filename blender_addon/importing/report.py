# SPDX-License-Identifier: GPL-3.0-or-later
"""What went wrong, by cause. It lives in a Text block, and so is saved and undone with the rest."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

import bpy

import shapeio

from ..names import clipped

TEXT_NAME = "Game Shapes Report"
FAILED = "Files not imported"
TEXTURES = "Missing textures"
MATERIALS = "Undefined materials"
SHAPES = "Missing shapes"

_CAUSES = {
    TEXTURES: re.compile(r"\btextures? .*not found"),
    MATERIALS: re.compile(r"no material file defines"),
    SHAPES: re.compile(r"\b(shape|model|prefab)s? .*not found"),
}
_ORDER = (FAILED, *_CAUSES)
_PARTICULARS = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\S*[/\\]\S*|\S+\.\w{2,5}\b|\d[\d,.]*""")
_LONGEST_HEADING = 70
_INDENT = "    "


class Report:
    def __init__(self) -> None:
        self._lines: dict[str, dict[str, None]] = {}

    def add(self, file: str, message: str, cause: str = "") -> None:
        line = " ".join(f"{file}: {message}".removeprefix(": ").split())
        self._lines.setdefault(cause or _cause_of(message), {})[line] = None

    def add_warnings(self, file: str, warnings: Iterable[str], scene: shapeio.Scene) -> None:
        for warning in warnings:
            for message in _spelled_out(warning, scene) or [warning]:
                self.add(file, message)

    def merge(self, other: Report) -> None:
        for cause, lines in other._lines.items():
            self._lines.setdefault(cause, {}).update(lines)

    def keep_missing(self, names: Iterable[str]) -> None:
        """Replace the missing textures and materials by those that `relinking.missing` gives."""
        self._lines[TEXTURES], self._lines[MATERIALS] = {}, {}
        for name in names:
            self.add("", name, MATERIALS if name.startswith("material ") else TEXTURES)

    def add_unless_known(self, warnings: Iterable[str]) -> None:
        """For those of files that were opened a second time."""
        known = "\n".join(line for _, lines in self.groups() for line in lines)
        for warning in warnings:
            if _cause_of(warning) not in _CAUSES and warning not in known:
                self.add("", warning)

    def lines(self, cause: str) -> list[str]:
        return list(self._lines.get(cause, ()))

    def groups(self) -> Iterator[tuple[str, list[str]]]:
        """Each cause with its lines, those first that the user can do most about."""
        for cause in dict.fromkeys([*_ORDER, *self._lines]):
            if lines := self.lines(cause):
                yield cause, lines

    def __len__(self) -> int:
        return sum(map(len, self._lines.values()))

    @staticmethod
    def stored() -> Report:
        """That of the open .blend."""
        report, cause = Report(), "Notes"
        for line in text.as_string().splitlines() if (text := text_block()) else ():
            if line.startswith(_INDENT) and line.strip():
                report._lines.setdefault(cause, {})[line.strip()] = None
            elif line.strip():
                cause = re.sub(r" \([\d,]+\)$", "", line)
        return report

    def store(self) -> None:
        """Make it that of the open .blend."""
        text = text_block()
        if not self:
            if text:
                bpy.data.texts.remove(text)
            return
        parts = (
            f"\n{_INDENT}".join([f"{cause} ({len(lines):,})", *lines])
            for cause, lines in self.groups()
        )
        content = "\n\n".join(parts) + "\n"
        text = text or bpy.data.texts.new(TEXT_NAME)
        text.from_string(clipped(content, 4 * len(content)))
        text.cursor_set(0)


def text_block() -> Any:
    """None if there is nothing to report."""
    return bpy.data.texts.get((TEXT_NAME, None))


def _spelled_out(warning: str, scene: shapeio.Scene) -> list[str]:
    """A line for each thing that is missing, if the warning names only the first few."""
    if match := re.match("(texture|shape|model)s that were not found", warning):
        names = scene.extras.get("missing_textures" if match[1] == "texture" else "missing_models")
        return [f"{match[1]} {name!r} was not found" for name in names or ()]
    if re.match(r"no material file defines (these|.* and \d+ more)", warning):
        names = [each.name for each in scene.materials if each.extras.get("undefined")]
        return [f"no material file defines {name!r}" for name in names]
    return []


def _cause_of(message: str) -> str:
    """Warnings of no known cause have the same one if they differ only in names and numbers."""
    for cause, pattern in _CAUSES.items():
        if pattern.search(message):
            return cause
    wording = " ".join(_PARTICULARS.sub("…", message.split(";")[0]).split())
    wording = re.sub(r"…([,: ]+…)+", "…", wording).lstrip("…:, ")[:_LONGEST_HEADING].rstrip()
    return wording[:1].upper() + wording[1:] or "Other"
