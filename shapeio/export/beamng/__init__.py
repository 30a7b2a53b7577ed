"""BeamNG's shapes: the compiled .cdae, and the .dae that the game compiles.

Python decides what of a scene is written. csrc/plan then derives the shape, for both formats.
"""

from __future__ import annotations

import os

from ...files.writing import Contents
from ...scene import Scene
from ..encoding import encode_in_c
from ..losses import Losses
from ..options import Options
from .clips import with_sampled_clips
from .materials import MaterialFiles, with_named_materials
from .preparing import prepared, with_chosen_meshes
from .skins import with_skins_facing_alike

CHOICES = {"materials": (True, "replace"), "layout": ("flat", "lods")}
"""The options that both formats take."""


def encode_cdae(scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
    scene = with_chosen_meshes(scene, options, losses)
    scene = prepared(scene, losses, keeps_motion=False).converted("Z", "top-left")
    return _encode("cdae", scene, path, options, losses)


def encode_dae(scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
    scene = with_chosen_meshes(scene, options, losses)
    scene = prepared(scene, losses, keeps_motion=True).converted("Z", "bottom-left")
    scene = with_sampled_clips(with_skins_facing_alike(scene), losses)
    if os.path.isfile(compiled := f"{os.path.splitext(path)[0]}.cdae"):
        losses.add(
            "the game may prefer the shape beside it, so move or delete", os.path.basename(compiled)
        )
    return _encode("dae", scene, path, options, losses)


def _encode(format: str, scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
    scene = with_named_materials(scene, path)
    side_files = MaterialFiles(scene, path, options.materials, losses)
    content = encode_in_c(
        format, side_files.scene, losses, compression=options.compression, layout=options.layout
    )
    return {**side_files.contents, path: [content]}
