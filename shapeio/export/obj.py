"""Wavefront OBJ: the rest pose in world space, with a material file and its textures beside it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..files.archive import Buffer
from ..files.writing import Contents
from ..geometry.conversion import Conversion
from ..geometry.display import for_viewers
from ..geometry.flattening import Flat, gather
from ..model import Axes, Lod, Material
from .losses import Losses
from .surfaces import PLAIN, srgb_tints
from .textures import ImageFile, TextureFiles

if TYPE_CHECKING:
    from ..scene import Scene

_ROWS_AT_ONCE = 1 << 14
_WRITTEN_SLOTS = {"base_color", "opacity"}


def encode(scene: Scene, lod: int | Lod, path: str, losses: Losses) -> Contents:
    scene = for_viewers(scene, lod)
    for warning in scene.warnings:
        losses.add(warning, scene.name)
    _add_losses(scene, lod, losses)
    flat = _geometry(scene, lod, losses)
    used = {i: scene.materials[i] if i >= 0 else PLAIN for i in np.unique(flat.materials).tolist()}
    names = dict(zip(used, _unique_words(each.name for each in used.values()), strict=True))
    library = _Library(scene, path, losses)
    for index, material in used.items():
        library.add(names[index], material)

    points = flat.positions
    if any(material.vertex_colors for material in used.values()):
        tints = gather(scene, lod, srgb_tints, (1, 1, 1, 1))[:, :3]
        points = points if (tints == 1).all() else np.hstack([points, tints])
    pieces = chain(
        [f"mtllib {library.name}\n".encode(errors="surrogateescape")],
        _lines("v" + " %.9g" * points.shape[1], points),
        _lines("vt %.7g %.7g", flat.uvs),
        _lines("vn %.6g %.6g %.6g", flat.normals if flat.normals.any() else flat.normals[:0]),
        _faces(scene, flat, names),
    )
    return {**library.files, path: pieces}


def _add_losses(scene: Scene, lod: int | Lod, losses: Losses) -> None:
    losses.add_undrawn(scene, set(scene.drawn_nodes(lod)))
    for kind in "skins", "animations", "lights", "cameras":
        losses.add_each(f"{kind} are left out", (each.name for each in getattr(scene, kind)))
    for mesh in scene.meshes:
        if mesh.morphs:
            losses.add("morphs are left out", mesh.name)
        if any(len(vertices.uv_sets) > 1 for vertices in mesh.vertex_buffers):
            losses.add("UV sets after the first are left out", mesh.name)


def _geometry(scene: Scene, lod: int | Lod, losses: Losses) -> Flat:
    flat = Conversion(scene.axes, Axes("Y", uv_origin="bottom-left")).flat(scene.flatten(lod))
    is_usable = np.isfinite(flat.positions).all(axis=1)[flat.triangles].all(axis=1)
    for index in np.unique(flat.nodes[~is_usable]):
        losses.add("faces whose corners are not numbers are left out", scene.nodes[index].name)
    flat.triangles, flat.materials, flat.nodes = (
        rows[is_usable] for rows in (flat.triangles, flat.materials, flat.nodes)
    )
    return flat


def _faces(scene: Scene, flat: Flat, material_names: Mapping[int, str]) -> Iterator[bytes]:
    """An object for each node."""
    object_names = list(_unique_words(node.name for node in scene.nodes))
    starts_node = np.diff(flat.nodes, prepend=-1) != 0
    starts = np.flatnonzero(starts_node | (np.diff(flat.materials, prepend=-2) != 0))
    has_normal = flat.normals.any(axis=1)
    for start, end in pairwise([*starts, len(flat.triangles)]):
        if starts_node[start]:
            yield f"o {object_names[flat.nodes[start]]}\n".encode()
        yield f"usemtl {material_names[flat.materials[start]]}\n".encode()
        triangles = flat.triangles[start:end]
        corner = " %d/%d/%d" if has_normal[triangles].any() else " %d/%d"
        yield from _lines("f" + corner * 3, np.repeat(triangles + 1, corner.count("%"), axis=1))


def _lines(pattern: str, rows: Array) -> Iterator[bytes]:
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = np.nan_to_num(rows[start : start + _ROWS_AT_ONCE], posinf=0, neginf=0)
        yield (f"{pattern}\n".encode() * len(some)) % tuple(some.ravel().tolist())


def _unique_words(names: Iterable[str]) -> Iterator[str]:
    """Names without what ends, continues or comments out a line."""
    taken = set()
    for number, name in enumerate(names):
        word = re.sub(r"[^\w.+()-]", "_", name) or "unnamed"
        while word in taken:
            word += f".{number}"
        taken.add(word)
        yield word


class _Library:
    """The .mtl file and its textures. Their names come from the .obj's alone."""

    def __init__(self, scene: Scene, path: str, losses: Losses) -> None:
        self._folder, name = os.path.split(path)
        self._stem = re.sub(r"[\0-\x1f\x7f#\\]|^[-\s]", "_", os.path.splitext(name)[0])
        self._losses = losses
        self._textures = TextureFiles(scene.images, self._add_image, losses)
        self._entries: list[Buffer] = []
        self.name = f"{self._stem}.mtl"
        self.files = {os.path.join(self._folder, self.name): self._entries}

    def add(self, name: str, material: Material) -> None:
        *color, alpha = np.clip(np.nan_to_num(material.base_color), 0, 1)
        lines = [f"newmtl {name}", "Kd " + " ".join(f"{value:.6g}" for value in color)]
        is_opaque = material.alpha_mode == "opaque"
        if not is_opaque:
            lines.append(f"d {alpha:.6g}")
        if (texture := self._textures.color(material)) and texture[1].uv_set == 0:
            lines += [f"{key} {texture[0]}" for key in ["map_Kd", "map_d"][: 2 - is_opaque]]
        elif texture:
            self._losses.add("textures on a later UV set are not applied", material.name)
        for slot in sorted(material.textures.keys() - _WRITTEN_SLOTS):
            self._losses.add(f"{slot} textures are left out", material.name)
        if tuple(material.uv_transform) != PLAIN.uv_transform:
            self._losses.add("UV transforms are left out", material.name)
        self._entries.append("\n".join([*lines, "\n"]).encode(errors="surrogateescape"))

    def _add_image(self, file: ImageFile) -> str:
        name = f"{self._stem}.texture{len(self.files)}.{file.kind}"
        self.files[os.path.join(self._folder, name)] = [file.data]
        return name
