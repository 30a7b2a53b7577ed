"""Binary glTF 2.0."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...files.archive import Buffer
from ...files.writing import Contents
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
    return {path: encode_glb(scene, scene.drawn_nodes(lod), losses)}


def encode_glb(scene: Scene, drawn: list[int], losses: Losses) -> list[Buffer]:
    """The pieces of a file that shows the meshes of the `drawn` nodes."""
    losses.add_undrawn(scene, set(drawn))
    document = Document()
    with np.errstate(all="ignore"):
        scene = scene.converted(up="Y", uv_origin="top-left")
        unmirror_joints(scene)
        hierarchy = Hierarchy(document, scene, set(drawn))
        meshes = MeshWriter(document, scene, hierarchy, losses)
        for index in drawn:
            meshes.add_instance(index)
        add_lights(document, scene, hierarchy, losses)
        add_cameras(document, scene, hierarchy, losses)
        animations = AnimationWriter(document, scene, hierarchy, meshes.instances, losses)
        for clip in scene.animations:
            animations.add(clip)
    hierarchy.add_scene(scene.name)
    return document.to_glb()
