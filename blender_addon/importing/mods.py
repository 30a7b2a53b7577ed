# SPDX-License-Identifier: GPL-3.0-or-later
"""What a mod's zip or folder has to offer."""

from __future__ import annotations

import os
import posixpath
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import shapeio

_NAMED_KINDS = 4


@dataclass(slots=True)
class Offer:
    """One shape or level."""

    path: str
    title: str
    folder: str = ""
    """From the top of the mod."""
    twin: str = ""
    """For a shape that is there twice, the preference under which this is the one to take."""
    is_level: bool = False


def levels_in(mod: str) -> list[Offer]:
    levels = sorted(shapeio.list_levels(mod).items(), key=lambda pair: pair[0].casefold())
    return [Offer(path, name, is_level=True) for name, path in levels]


def shapes_in(mod: str) -> list[Offer]:
    """Clip files count only where there is no model, since a model brings its own."""
    paths = [str(location) for location in shapeio.list_models(mod, prefer=None)]
    if not paths:
        names = (name for name in _files_in(mod) if name.lower().endswith(shapeio.CLIP_EXTENSIONS))
        paths = [f"{mod}/{name}" for name in sorted(names, key=str.casefold)]
    compiled = set(shapeio.without_twins(paths, ".cdae"))
    sources = set(shapeio.without_twins(paths, ".dae"))
    twins = dict.fromkeys(compiled - sources, ".cdae") | dict.fromkeys(sources - compiled, ".dae")
    offers = []
    for path in paths:
        folder, name = posixpath.split(path.removeprefix(mod).replace(os.sep, "/").lstrip("/"))
        if path in compiled or path in sources:
            offers.append(Offer(path, name, folder, twins.get(path, "")))
    return offers


def is_mod(path: str) -> bool:
    """Whether it is a folder or an archive."""
    try:
        return os.path.isdir(path) or bool(shapeio.Archive(path))
    except (shapeio.ShapeError, OSError):
        return False


def explain_emptiness(mod: str) -> str:
    """What a mod without any shape or level holds instead, and what would have been read."""
    kinds = Counter(os.path.splitext(name)[1].lower() or "other" for name in _files_in(mod))
    held = [f"{count:,} {kind}" for kind, count in kinds.most_common(_NAMED_KINDS)]
    if others := sum(count for _, count in kinds.most_common()[_NAMED_KINDS:]):
        held.append(f"{others:,} more")
    files = f"{', '.join(held)} {'file' if kinds.total() == 1 else 'files'}"
    content = f"it holds no shape or level, only {files}" if held else "it is empty"
    hint = ". Unpack it, and import the zips inside" if kinds[".zip"] else ""
    readable = ", ".join((*shapeio.MODEL_EXTENSIONS, *shapeio.CLIP_EXTENSIONS))
    return f"{content}{hint}. \nGame Shapes reads {readable}, BeamNG levels and Order & Chaos maps"


def _files_in(mod: str) -> list[str]:
    """Their paths from its top, without the "._" file that macOS adds to each."""
    if os.path.isdir(mod):
        found = (Path(folder, name) for folder, _, names in os.walk(mod) for name in names)
        paths = [path.relative_to(mod).as_posix() for path in found]
    else:
        paths = list(shapeio.Archive(mod).files)
    return [path for path in paths if not posixpath.basename(path).startswith("._")]
