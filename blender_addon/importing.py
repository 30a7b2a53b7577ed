# SPDX-License-Identifier: GPL-3.0-or-later
"""Several files in one go. Each is imported whole or not at all."""

from __future__ import annotations

import gc
import os
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import bpy

import shapeio

from .animate.clip_files import add_clips, is_clip_file
from .build.scene import build_scene
from .plan.options import Options
from .shade.images import SharedImages

_DATA_KINDS = (
    "actions",
    "armatures",
    "cameras",
    "collections",
    "images",
    "lights",
    "materials",
    "meshes",
    "node_groups",
    "objects",
    "worlds",
)


@dataclass(slots=True)
class Outcome:
    """What to tell the user."""

    imported: int = 0
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)
    """The shapes of archives, for the user to choose among."""


class Batch:
    """With `asks`, the shapes in an archive are left to the user's choice instead of imported."""

    def __init__(self, context: Any, options: Options, folders: Sequence[str], asks: bool) -> None:
        self._context, self._options, self._asks = context, options, asks
        self._assets = shapeio.Assets(folders)
        self._images: SharedImages = {}
        self._clip_files: list[tuple[str, shapeio.Scene]] = []
        self._outcome = Outcome()
        self._share = 0.0, 100.0
        """Where the present file's part of the progress starts, and its width."""

    def run(self, paths: Sequence[str]) -> Outcome:
        manager = self._context.window_manager
        manager.progress_begin(0, 100)
        # Each pass of the collector would go over every node of a large scene again.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            for index, path in enumerate(paths):
                self._share = 100 * index / len(paths), 100 / len(paths)
                self._show(0, 1)
                self._import(path)
            # Last, because their model may be in the same batch.
            for path, scene in self._clip_files:
                with self._attempt(path):
                    self._add_clip_file(path, scene)
        finally:
            manager.progress_end()
            if was_collecting:
                gc.enable()
        return self._outcome

    def _import(self, source: str | shapeio.Location) -> None:
        path, members = str(source), []
        with self._attempt(path):
            try:
                scene = self._load(source)
            except shapeio.UnsupportedError:
                if not (members := _shapes_in(path)):
                    raise
            else:
                if is_clip_file(scene):
                    self._clip_files.append((path, scene))
                else:
                    self._succeed(path, self._build(scene))
        if self._asks and len(members) > 1:
            self._outcome.undecided += map(str, members)
        else:
            for member in members:
                self._import(member)

    def _load(self, source: str | shapeio.Location) -> shapeio.Scene:
        solid = self._options.collision
        return shapeio.load(
            source, assets=self._assets, collision=solid, navigation=solid, progress=self._show
        )

    def _show(self, done: int, total: int) -> None:
        """The progress within one file, where reading is about a fifth of the work."""
        start, width = self._share
        self._context.window_manager.progress_update(start + width * done / max(total, 1) / 5)

    def _add_clip_file(self, path: str, scene: shapeio.Scene) -> None:
        """One that suits no selected armature can still stand alone, if it has nodes to move."""
        try:
            warnings = add_clips(self._context, scene)
        except shapeio.UnsupportedError:
            if not scene.nodes:
                raise
            warnings = self._build(scene)
        self._succeed(path, warnings)

    def _build(self, scene: shapeio.Scene) -> list[str]:
        if self._context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        return build_scene(self._context, scene, self._options, self._images)

    def _succeed(self, path: str, warnings: list[str]) -> None:
        self._outcome.imported += 1
        self._outcome.warnings += [f"{os.path.basename(path)}: {text}" for text in warnings]

    @contextmanager
    def _attempt(self, path: str) -> Iterator[None]:
        """Turns a failure into a report, and removes what had been made by then."""
        before = _data_blocks()
        try:
            yield
        except Exception as error:
            self._images.clear()
            bpy.data.batch_remove(_data_blocks() - before)
            self._outcome.errors.append(f"{os.path.basename(path)}: {_cause(error)}")


def _shapes_in(path: str) -> list[shapeio.Location]:
    """Empty unless `path` is an archive."""
    try:
        files = shapeio.Archive(path).files
    except (shapeio.ShapeError, OSError):
        return []
    # macOS adds a "._" twin of each file to the archives that it makes.
    models = (
        found for name, found in files.items() if name.lower().endswith(shapeio.MODEL_EXTENSIONS)
    )
    return [found for found in models if not found.name.startswith("._")]


def _data_blocks() -> set[Any]:
    return {block for kind in _DATA_KINDS for block in getattr(bpy.data, kind)}


def _cause(error: Exception) -> str:
    if isinstance(error, shapeio.ShapeError):
        return error.message
    if isinstance(error, OSError):
        return error.strerror or str(error)
    traceback.print_exception(error)
    return f"the add-on failed with {error!r}; the system console has the details"
