"""Scenes as rows, for people and for pandas."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import import_extra
from ..geometry.instancing import copy_counts
from ..model import Animation, Channel, Element
from ..model.transforms import decompose
from ..text import counted, printable
from . import placements

if TYPE_CHECKING:
    import pandas

    from ..scene import Scene

Row = dict[str, Any]

SHOWN_ROWS = 20


class Table(list[Row]):
    """A list of dictionaries that prints as a table. `pandas.DataFrame(table)` takes it."""

    def __init__(self, rows: Iterable[Row] = (), columns: Sequence[str] = ()) -> None:
        super().__init__(rows)
        self.columns = list(columns or (self[0] if self else ()))

    def to_pandas(self) -> pandas.DataFrame:
        frame: pandas.DataFrame = import_extra("pandas", "pandas", "to_pandas").DataFrame(
            self, columns=self.columns
        )
        return frame

    def to_text(self, limit: int | None = None) -> str:
        """Aligned columns, safe for a terminal."""
        lines = [list(map(printable, self.columns)), *self._cells(limit)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligners = [str.rjust if numeric else str.ljust for numeric in self._numeric_columns()]
        rows = (zip(aligners, line, widths, strict=True) for line in lines)
        text = [
            "  ".join(align(cell, width) for align, cell, width in row).rstrip() for row in rows
        ]
        return "\n".join(text + self._remainder(limit))

    def to_html(self, limit: int | None = None) -> str:
        sides = ["right" if numeric else "left" for numeric in self._numeric_columns()]

        def line(tag: str, cells: Iterable[str]) -> str:
            start = f'<{tag} style="text-align:{{}}">'
            pairs = zip(sides, cells, strict=True)
            marked = (f"{start.format(side)}{html.escape(cell)}</{tag}>" for side, cell in pairs)
            return f"<tr>{''.join(marked)}</tr>"

        body = "".join(line("td", cells) for cells in self._cells(limit))
        rest = "".join(f"<small>{note}</small>" for note in self._remainder(limit))
        return (
            f"<table><thead>{line('th', self.columns)}</thead><tbody>{body}</tbody></table>{rest}"
        )

    def __repr__(self) -> str:
        return self.to_text(SHOWN_ROWS)

    def _repr_html_(self) -> str:
        return self.to_html(SHOWN_ROWS)

    def _cells(self, limit: int | None) -> list[list[str]]:
        return [[cell_text(row.get(column)) for column in self.columns] for row in self[:limit]]

    def _numeric_columns(self) -> list[bool]:
        return [any(type(row.get(name)) in (int, float) for row in self) for name in self.columns]

    def _remainder(self, limit: int | None) -> list[str]:
        rest = len(self) - (len(self) if limit is None else limit)
        return [f"... and {counted(rest, 'more row')}"] if rest > 0 else []


def cell_text(value: Any) -> str:
    """A value on one line, short and printable."""
    if isinstance(value, list | tuple):
        is_box = bool(value) and isinstance(value[0], list)
        return (" to " if is_box else ", ").join(map(cell_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"
    return "" if value is None else printable(str(value))


def _name(elements: Sequence[Element], index: int | None) -> str | None:
    return None if index is None else elements[index].name


def _nodes(scene: Scene) -> Iterator[Sequence[Any]]:
    matrices = np.array([node.matrix for node in scene.nodes]).reshape(-1, 4, 4)
    for node, numbers in zip(scene.nodes, np.hstack(decompose(matrices)).tolist(), strict=True):
        links = node.parent, node.mesh, node.skin, node.lod
        yield node.name, *links, node.role, node.visible, *numbers


def _meshes(scene: Scene) -> Iterator[Sequence[Any]]:
    instances = Counter[int | None]()
    for node, count in zip(scene.nodes, copy_counts(scene), strict=True):
        instances[node.mesh] += 1 if count is None else count
    for index, mesh in enumerate(scene.meshes):
        sizes = mesh.vertex_count, mesh.triangle_count, len(mesh.primitives), len(mesh.morphs)
        yield mesh.name, *sizes, instances[index]


def _materials(scene: Scene) -> Iterator[Sequence[Any]]:
    for material in scene.materials:
        images = [(slot, scene.images[each.image]) for slot, each in material.textures.items()]
        slots = [slot if image.is_available else f"{slot} (missing)" for slot, image in images]
        color = list(material.base_color)
        yield material.name, color, material.alpha_mode, material.double_sided, slots


def _images(scene: Scene) -> Iterator[Sequence[Any]]:
    for image in scene.images:
        found = "embedded" if image.data is not None else image.location and str(image.location)
        yield image.name, image.path, found


def _clips(scene: Scene) -> Iterator[Sequence[Any]]:
    for clip in scene.animations:
        keys = sum(len(channel.times) for channel in clip.channels)
        yield clip.name, clip.duration, clip.cyclic, len(clip.channels), keys


def _lods(scene: Scene) -> Iterator[Sequence[Any]]:
    meshes, triangles = Counter[int | None](), Counter[int | None]()
    for node, copies in zip(scene.nodes, copy_counts(scene), strict=True):
        if node.mesh is not None:
            count = 1 if copies is None else copies
            meshes[node.lod] += count
            triangles[node.lod] += scene.meshes[node.mesh].triangle_count * count
    for index, lod in enumerate(scene.lods):
        yield lod.name, lod.kind, lod.size, meshes[index], triangles[index]


def _keys(scene: Scene) -> Iterator[Sequence[Any]]:
    for clip in scene.animations:
        for channel in clip.channels:
            yield from _channel_keys(scene, clip, channel)


def _channel_keys(scene: Scene, clip: Animation, channel: Channel) -> Iterator[Sequence[Any]]:
    others: dict[str, Sequence[Element]] = {"weight": scene.meshes, "uv_transform": scene.materials}
    target = _name(others.get(channel.path, scene.nodes), channel.target) or channel.target_id
    morph = channel.morph if channel.path == "weight" else None
    values = channel.values.reshape(len(channel.times), -1)
    first = {1: 4, 6: 5}.get(values.shape[1], 0)
    before, after = [None] * first, [None] * (11 - first - values.shape[1])
    for time, row in zip(channel.times.tolist(), values.tolist(), strict=True):
        yield clip.name, target, channel.path, morph, time, *before, *row, *after


_TABLES: dict[str, tuple[str, Callable[[Scene], Iterator[Sequence[Any]]]]] = {
    "nodes": ("name parent mesh skin lod role visible x y z qx qy qz qw sx sy sz", _nodes),
    "meshes": ("name vertices triangles primitives morphs instances", _meshes),
    "materials": ("name base_color alpha_mode double_sided textures", _materials),
    "images": ("name path found", _images),
    "clips": ("name duration cyclic channels keys", _clips),
    "lods": ("name kind size meshes triangles", _lods),
    "placements": (placements.COLUMNS, placements.placement_rows),
    "keys": ("clip target path morph time x y z w value a b c d tx ty", _keys),
}


def table(scene: Scene, kind: str) -> Table:
    """See `Scene.table`."""
    if kind not in _TABLES:
        raise ValueError(f"there is no table of {kind!r}; choose from {', '.join(_TABLES)}")
    header, rows = _TABLES[kind]
    columns = header.split()
    return Table((dict(zip(columns, row, strict=True)) for row in rows(scene)), columns)


def overview(scene: Scene) -> dict[str, Table]:
    """The tables that describe a scene at a glance."""
    return {kind: table(scene, kind) for kind in ("meshes", "materials", "clips", "lods")}


def summary(scene: Scene) -> Row:
    """Vertices and triangles are those of all meshes, each once; bounds are those of LOD 0."""
    bounds = scene.bounds()
    return {
        "format": scene.format,
        "version": scene.version,
        "nodes": len(scene.nodes),
        "meshes": len(scene.meshes),
        "vertices": sum(mesh.vertex_count for mesh in scene.meshes),
        "triangles": sum(mesh.triangle_count for mesh in scene.meshes),
        "materials": len(scene.materials),
        "skins": len(scene.skins),
        "clips": len(scene.animations),
        "lods": len(scene.lods),
        "bounds": None if bounds is None else bounds.tolist(),
        "warnings": list(scene.warnings),
    }
