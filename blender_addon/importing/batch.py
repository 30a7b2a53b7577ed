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

from ..animate import characters
from ..animate.clip_files import add_clips, is_among, is_clip_file
from ..build.scene import Built, add_scene
from ..plan.groups import is_map
from . import mods
from .placing import mark_as_asset, place_side_by_side
from .report import FAILED, Report
from .request import Request
from .showing import Stage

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
_READING = 0.3
"""The share of a file's progress that loading it takes."""


@dataclass(slots=True)
class Outcome:
    """What to tell the user."""

    imported: int = 0
    report: Report = field(default_factory=Report)
    errors: list[str] = field(default_factory=list)
    undecided: list[mods.Offer] = field(default_factory=list)
    """The contents of mods, for the user to choose among."""


class Batch:
    def __init__(self, context: Any, request: Request) -> None:
        self._context, self._request = context, request
        self._assets = shapeio.Assets(request.folders)
        self._outcome = Outcome()
        self._built: list[Built] = []
        self._shapes: list[Built] = []
        """Those of `_built` that are not maps."""
        self._clips: list[shapeio.Animation] = []
        """Those that the models brought along."""
        self._clip_files: list[tuple[str, shapeio.Scene]] = []
        self._share = 0.0, 100.0
        """Where the present file's part of the progress starts, and its width."""

    def run(self, paths: Sequence[str]) -> Outcome:
        stage, manager = Stage(self._context), self._context.window_manager
        manager.progress_begin(0, 100)
        try:
            with _collector_paused():
                self._import_all(paths, 0.0, 100.0)
                self._present(stage)
                # Last, because their model may be in the same batch.
                self._add_clip_files(stage)
        finally:
            manager.progress_end()
        # One file that fails leaves the .blend as it was, since its message says it all.
        if self._outcome.report and (self._outcome.imported or len(self._outcome.errors) > 1):
            (report := Report.stored()).merge(self._outcome.report)
            report.store()
        return self._outcome

    def _import_all(self, paths: Sequence[str], start: float, width: float) -> None:
        for index, path in enumerate(paths):
            self._share = start + width * index / len(paths), width / len(paths)
            self._show_progress(0)
            offers: list[mods.Offer] = []
            with self._attempt(path):
                offers = self._import_or_list(path)
            chosen = [each.path for each in offers if each.twin in ("", self._request.twin)]
            if self._request.asks and len(chosen) > 1:
                self._outcome.undecided += offers
            else:
                self._import_all(chosen, *self._share)

    def _import_or_list(self, path: str) -> list[mods.Offer]:
        """Import a model or a map, but only return the contents of a mod."""
        may_be_mod = os.path.isdir(path) or path.lower().endswith(".zip")
        if may_be_mod and (levels := mods.levels_in(path)):
            return self._offers_beside(levels, path)
        try:
            scene = self._load(path)
        except (shapeio.UnsupportedError, IsADirectoryError, PermissionError):
            if not mods.is_mod(path):
                raise
            if not (shapes := mods.shapes_in(path)):
                raise shapeio.UnsupportedError(mods.explain_emptiness(path)) from None
            return shapes
        # A .bdae can itself be a zip, so one that holds a single .bdae loads as that model.
        if may_be_mod and scene.format == "bdae" and len(shapes := mods.shapes_in(path)) > 1:
            return shapes
        if is_clip_file(scene):
            self._clip_files.append((path, scene))
        else:
            self._build(path, scene)
        return []

    def _offers_beside(self, levels: list[mods.Offer], mod: str) -> list[mods.Offer]:
        """What to take or offer of a mod that has levels, and so most likely shapes too."""
        request = self._request
        if request.levels is False:
            if not (shapes := mods.shapes_in(mod)):
                raise shapeio.UnsupportedError("it holds levels, but no shape")
            return shapes
        if request.asks:
            is_the_level = os.path.dirname(levels[0].path) in (mod, os.path.join(mod, "main"))
            return levels if is_the_level else [*levels, *mods.shapes_in(mod)]
        if request.levels is None and os.path.isfile(mod):
            # Scripts for release 0.1.0, which read neither levels nor .dae, rely on this.
            shapes = mods.shapes_in(mod)
            if not all(each.path.lower().endswith(".dae") for each in shapes):
                return shapes
        return levels

    def _load(self, path: str) -> shapeio.Scene:
        solid = self._request.options.collision
        return shapeio.load(
            path,
            assets=self._assets,
            collision=solid,
            navigation=solid,
            progress=lambda done, total: self._show_progress(_READING * done / max(total, 1)),
            **self._request.level,
        )

    def _build(self, path: str, scene: shapeio.Scene) -> None:
        if self._context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        built = add_scene(
            self._context,
            scene,
            self._request.options,
            lambda share: self._show_progress(_READING + (1 - _READING) * share),
        )
        self._built.append(built)
        self._clips += scene.animations if built.last_frame is not None else ()
        if is_shape := not is_map(scene):
            self._shapes.append(built)
        if is_shape or built.last_frame is not None:
            characters.mark(built.objects)
        self._succeed(path, scene, built.warnings)

    def _present(self, stage: Stage) -> None:
        if self._request.side_by_side and self._shapes:
            place_side_by_side(self._shapes)
        if self._request.mark_assets:
            for each in self._shapes:
                mark_as_asset(each)
        if self._built:
            stage.show(self._built)

    def _add_clip_files(self, stage: Stage) -> None:
        """One that suits no model can still stand alone, if it has nodes to move."""
        for path, scene in self._clip_files:
            if is_among(scene, self._clips):
                self._outcome.imported += 1
                continue
            with self._attempt(path):
                try:
                    self._succeed(path, scene, add_clips(self._context, scene))
                except shapeio.UnsupportedError:
                    if not scene.nodes:
                        raise
                    self._build(path, scene)
                    stage.show(self._built)

    def _show_progress(self, share: float) -> None:
        start, width = self._share
        self._context.window_manager.progress_update(start + width * share)

    def _succeed(self, path: str, scene: shapeio.Scene, warnings: list[str]) -> None:
        self._outcome.imported += 1
        name = scene.name if is_map(scene) else os.path.basename(path)
        self._outcome.report.add_warnings(name, warnings, scene)

    @contextmanager
    def _attempt(self, path: str) -> Iterator[None]:
        """Turns a failure into a report, and removes what had been made by then."""
        before = _data_blocks()
        try:
            yield
        except Exception as error:
            bpy.data.batch_remove(_data_blocks() - before)
            name, cause = os.path.basename(path), _cause(error)
            self._outcome.errors.append(f"{name}: {cause}")
            self._outcome.report.add(name, cause, FAILED)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Each pass of the garbage collector would go over every node of a large scene again."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def _data_blocks() -> set[Any]:
    return {block for kind in _DATA_KINDS for block in getattr(bpy.data, kind)}


def _cause(error: Exception) -> str:
    if isinstance(error, shapeio.ShapeError):
        return error.message
    if isinstance(error, OSError):
        return error.strerror or str(error)
    traceback.print_exception(error)
    return f"the add-on failed with {error!r}; the system console has the details"
