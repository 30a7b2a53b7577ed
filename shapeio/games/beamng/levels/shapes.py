"""Each shape that a level places, parsed once and merged into one mesh for all its placements."""

from __future__ import annotations

import posixpath
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from ....arrays import Array, read_only
from ....errors import ShapeError
from ....files.archive import Location
from ....files.parallel import in_parallel
from ....model import Mesh, Primitive, Vertices
from ....scene import Scene
from ...maps.budget import Budget, size_of
from ...maps.models import drawn_primitives
from ...maps.stage import stem_of
from ...models import read_model
from .stage import LevelStage

MISSING_SHAPES = (
    "shapes that were not found, and stand as empty nodes; add the game's folder to the search"
)

# A stock level's shapes are gigabytes, but only a few of their files are in memory at a time.
_FILE_ALLOWANCE = 8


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
    parsed = in_parallel(_parse, [files for _, files in distinct.values()], None, progress=False)
    meshes: dict[str, int | None] = {}
    for (key, (path, _)), (model, warnings) in zip(distinct.items(), parsed, strict=True):
        stage.report.warn(*warnings)
        meshes[key] = model and _add_mesh(stage, model, path)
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


def _parse(files: list[Location]) -> _Parsed:
    warnings = []
    for file in files:
        try:
            model = read_model(file).converted(up="Z", uv_origin="top-left")
        except (OSError, ShapeError) as error:
            warnings.append(f"skipped {error}")
        else:
            return _Parsed(model, warnings + [f"{file}: {each}" for each in model.warnings])
    return _Parsed(None, warnings)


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
            None if each.material is None else stage.slot(model.materials[each.material].name),
        )
        for each in drawn
    ]
    return stage.add_mesh(Mesh(stem_of(path), primitives=primitives, extras={"path": path}))


def _copied(vertices: Vertices, copy: Callable[[Array], Array]) -> Vertices:
    names = "positions", "normals", "tangents", "colors"
    arrays = {name: copy(array) for name in names if (array := getattr(vertices, name)) is not None}
    return replace(vertices, uv_sets=list(map(copy, vertices.uv_sets)), extras={}, **arrays)
