"""glTF 2.0, as one binary file or as text with files beside it."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np

from ...files.archive import Buffer
from ...files.writing import Contents
from ...geometry.display import for_viewers
from ...geometry.instancing import placements
from ...model import Lod
from ..losses import Losses
from .animations import AnimationWriter
from .document import Document
from .equipment import add_cameras, add_lights
from .hierarchy import Hierarchy
from .meshes import MeshWriter
from .mirrors import unmirror_joints

if TYPE_CHECKING:
    from ...scene import Scene


def encode(scene: Scene, lod: int | Lod, path: str, losses: Losses) -> Contents:
    """A .glb file, or a .gltf file with those beside it if `path` ends so."""
    scene = for_viewers(scene, lod)
    for warning in scene.warnings:
        losses.add(warning, scene.name)
    folder, name = os.path.split(path)
    stem, extension = os.path.splitext(name)
    if extension.lower() != ".gltf":
        return {path: encode_glb(scene, scene.drawn_nodes(lod), losses)}
    text, beside = _filled(Document(stem), scene, scene.drawn_nodes(lod), losses).to_gltf()
    return {os.path.join(folder, name): data for name, data in beside.items()} | {path: [text]}


def encode_glb(scene: Scene, drawn: list[int], losses: Losses) -> list[Buffer]:
    """The pieces of a file that shows the meshes of the `drawn` nodes."""
    return _filled(Document(), scene, drawn, losses).to_glb()


def _filled(document: Document, scene: Scene, drawn: list[int], losses: Losses) -> Document:
    losses.add_undrawn(scene, set(drawn))
    with np.errstate(all="ignore"):
        scene = scene.converted(up="Y", uv_origin="top-left")
        unmirror_joints(scene)
        hierarchy = Hierarchy(document, scene, set(drawn))
        meshes = MeshWriter(document, scene, hierarchy, losses)
        copies = placements(scene, meshes.rest, drawn)
        for index in drawn:
            meshes.add_instance(index, copies.get(index))
        add_lights(document, scene, hierarchy, losses)
        add_cameras(document, scene, hierarchy, losses)
        animations = AnimationWriter(document, scene, hierarchy, meshes.instances, losses)
        for clip in scene.animations:
            animations.add(clip)
    hierarchy.add_scene(scene.name)
    return document
