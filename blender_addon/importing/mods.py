# SPDX-License-Identifier: GPL-3.0-or-later
"""What a mod's zip or folder has to offer."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import shapeio

CLIP_EXTENSIONS = (".dsq",)
_NAMED_KINDS = 4


@dataclass(slots=True)
class Offer:
    """One shape or level."""

    path: str
    title: str
    folder: str = ""
    """From the top of the mod."""
    dae: str = ""
    """The path of the .dae that `path` was compiled from, if that is there too."""
    is_level: bool = False

    def chosen_path(self, prefer_dae: bool) -> str:
        return self.dae if prefer_dae and self.dae else self.path


def levels_in(mod: str) -> list[Offer]:
    levels = shapeio.list_levels(mod) if hasattr(shapeio, "list_levels") else {}
    return [Offer(path, name, is_level=True) for name, path in sorted(levels.items())]


def shapes_in(mod: str, files: list[str]) -> list[Offer]:
    """Clip files count only where there is no model, since a model brings its own."""
    for extensions in (shapeio.MODEL_EXTENSIONS, CLIP_EXTENSIONS):
        if names := [name for name in files if name.lower().endswith(extensions)]:
            return [
                Offer(f"{mod}/{name}", *reversed(os.path.split(name)), dae and f"{mod}/{dae}")
                for name, dae in sorted(with_twins(names).items(), key=lambda p: p[0].casefold())
            ]
    return []


def with_twins(paths: Iterable[str]) -> dict[str, str]:
    """Each shape once, and for a compiled one its .dae, or else an empty text."""
    by_key = {path.casefold(): path for path in paths}
    twins = {}
    for key, path in by_key.items():
        stem = key.removesuffix(".cdae").removesuffix(".cached.dts")
        twins[path] = by_key.get(f"{stem}.dae", "") if stem != key else ""
    sources = set(twins.values())
    return {path: dae for path, dae in twins.items() if path not in sources}


def files_in(mod: str) -> list[str] | None:
    """Their paths from its top. None unless `mod` is a folder or an archive."""
    if os.path.isdir(mod):
        found = (Path(folder, name) for folder, _, names in os.walk(mod) for name in names)
        paths = [path.relative_to(mod).as_posix() for path in found]
    else:
        try:
            paths = list(shapeio.Archive(mod).files)
        except (shapeio.ShapeError, OSError):
            return None
    # macOS adds a "._" file for each file to the archives that it makes.
    return [path for path in paths if not os.path.basename(path).startswith("._")]


def explain_emptiness(files: list[str]) -> str:
    """What a mod without any shape or level holds instead, and what would have been read."""
    kinds = Counter(os.path.splitext(name)[1].lower() or "unnamed" for name in files)
    held = [f"{count:,} {kind}" for kind, count in kinds.most_common(_NAMED_KINDS)]
    if others := sum(count for _, count in kinds.most_common()[_NAMED_KINDS:]):
        held.append(f"{others:,} other")
    noun = "file" if len(files) == 1 else "files"
    content = (
        f"it holds no shape or level, only {', '.join(held)} {noun}" if held else "it is empty"
    )
    hint = ". Unpack it, and import the archives inside" if kinds[".zip"] else ""
    readable = ", ".join((*shapeio.MODEL_EXTENSIONS, *CLIP_EXTENSIONS))
    return f"{content}{hint}.\nGame Shapes reads {readable}, BeamNG levels and Order & Chaos maps"
