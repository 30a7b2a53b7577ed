"""Each shape that a level places, parsed once and merged into one mesh for all its placements."""

from __future__ import annotations

import posixpath
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ....arrays import Array, read_only
from ....errors import ShapeError
from ....files.archive import Location
from ....files.parallel import in_parallel
from ....files.search import Search
from ....model import Mesh, Primitive, Vertices
from ....scene import Scene
from ...maps.budget import Budget, size_of
from ...maps.models import drawn_primitives
from ...maps.stage import stem_of
from ...models import read_model
from ..collada.edits import apply_edits
from ..collada.settings import apply_settings
from ..constructor import find_constructor
from .stage import LevelStage

MISSING_SHAPES = (
    "shapes that were not found, and stand as empty nodes; add the game's folder to the search"
)

_WITH_WARNINGS = "shapes with parts that were skipped or repaired; open one alone to see which"
# A stock level's shapes are gigabytes, but only a few of their files are in memory at a time.
_FILE_ALLOWANCE = 8
_HALF_TURN = np.diag([-1.0, -1.0, 1.0, 1.0])


class _Parsed(NamedTuple):
    model: Scene | None
    warnings: list[str]


def load_shapes(
    stage: LevelStage, paths: Iterable[str], progress: Callable[[float], None]
) -> dict[str, int | None]:
    """The mesh for each path; None if its shape is missing, is bad or draws nothing."""
    sources = {path: _sources(stage, path) for path in dict.fromkeys(paths)}
    distinct = {str(files[0]): (path, files) for path, files in sources.items() if files}
    _reserve(stage, [file for _, files in distinct.values() for file in files])
    parsed = in_parallel(
        lambda each: _parse(each[1], stage.search), [*distinct.values()], None, progress=False
    )
    meshes: dict[str, int | None] = {}
    for (key, (path, _)), (model, warnings) in zip(distinct.items(), parsed, strict=True):
        stage.report.warn(*warnings)
        if model is not None and model.warnings:
            stage.report.add(_WITH_WARNINGS, str(model.location or path))
        meshes[key] = None if model is None else _add_mesh(stage, model, path)
        progress(len(meshes) / len(distinct))
    for path in (path for path, files in sources.items() if not files):
        stage.report.add(MISSING_SHAPES, path or "(no shape is named)")
    return {path: meshes[str(files[0])] if files else None for path, files in sources.items()}


def _sources(stage: LevelStage, path: str) -> list[Location]:
    """The compiled file if there is one, and then the source in case that one is bad."""
    stem = posixpath.splitext(path)[0]
    best = stage.files.find(f"{stem}.cdae", f"{stem}.cached.dts", path, f"{stem}.dae")
    source = best and stage.files.find(path)
    return list({str(file): file for file in (best, source) if file}.values())


def _reserve(stage: LevelStage, files: list[Location]) -> None:
    """Before any is read, so that a bomb fails at once."""
    unpacked = sum(size_of(file) for file in files if file.member and file.member.method)
    what = f"1/{_FILE_ALLOWANCE} of the decompressed size of the level's shapes"
    Budget(stage.budget.limits).spend("decompressed_bytes", unpacked // _FILE_ALLOWANCE, what)


def _parse(files: list[Location], search: Search) -> _Parsed:
    warnings = []
    for file in files:
        try:
            model = _as_the_game_has_it(read_model(file), search)
        except (OSError, ShapeError) as error:
            warnings.append(f"skipped {error}")
        else:
            return _Parsed(model, warnings)
    return _Parsed(None, warnings)


def _as_the_game_has_it(model: Scene, search: Search) -> Scene:
    """It compiles a .dae under its TSShapeConstructor, and turns one with Y up half round."""
    if model.format == "dae":
        beside = Search(search.roots, model.location)
        if (constructor := find_constructor(beside, model.warnings)) is not None:
            apply_settings(model, constructor)
            apply_edits(model, constructor)
    converted = model.converted(up="Z", uv_origin="top-left")
    if model.format == "dae" and model.axes.up == "Y":
        for node in (node for node in converted.nodes if node.parent is None):
            node.matrix = _HALF_TURN @ node.matrix
    return converted


def _add_mesh(stage: LevelStage, model: Scene, path: str) -> int | None:
    """A shape with fewer LODs than were asked for shows its last."""
    last_lod = max(sum(lod.kind == "visible" for lod in model.lods) - 1, 0)
    drawn = drawn_primitives(model, stage.budget, min(stage.request.lod, last_lod))
    if not drawn:
        return None

    def kept(array: Array) -> Array:
        """A copy, since a view would keep the whole file with all its LODs."""
        stage.budget.spend("memory_bytes", array.nbytes, "the size of the level's shapes")
        return read_only(array.copy())

    buffers = {each: _copied(each, kept) for each in dict.fromkeys(p.vertices for p in drawn)}
    primitives = [
        Primitive(
            buffers[each.vertices],
            kept(each.triangles),
            None if each.material is None else _slot(stage, model, each.material),
        )
        for each in drawn
    ]
    return stage.add_mesh(Mesh(stem_of(path), primitives=primitives, extras={"path": path}))


def _slot(stage: LevelStage, model: Scene, material: int) -> int:
    """The colour of a .dae's effect shows if no material file defines the slot."""
    own = model.materials[material]
    index = stage.slot(own.name)
    stage.shapes_by_slot.setdefault(index, model.location)
    if not own.textures:
        stage.scene.materials[index].base_color = own.base_color
    return index


def _copied(vertices: Vertices, copy: Callable[[Array], Array]) -> Vertices:
    optional = vertices.normals, vertices.tangents, vertices.colors
    normals, tangents, colors = (None if array is None else copy(array) for array in optional)
    uv_sets = list(map(copy, vertices.uv_sets))
    return Vertices(copy(vertices.positions), normals, tangents, colors, uv_sets=uv_sets)
