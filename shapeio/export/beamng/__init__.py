"""BeamNG's shapes: the compiled .cdae, and the .dae that the game compiles.

Python decides what of a scene is written. csrc/plan then derives the shape, for both formats.
"""

from __future__ import annotations

from ...files.writing import Contents
from ...scene import Scene
from ..encoding import encode_in_c
from ..losses import Losses
from ..options import Options
from .clips import with_sampled_clips
from .materials import MaterialFiles, with_named_materials
from .preparing import prepared, with_chosen_meshes

CHOICES = {"materials": (True, "replace"), "layout": ("flat", "lods")}
"""The options that both formats take."""


def encode_cdae(scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
    scene = with_chosen_meshes(scene, options, losses)
    scene = prepared(scene, losses, keeps_motion=False).converted("Z", "top-left")
    return _encode("cdae", scene, path, options, losses)


def encode_dae(scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
    scene = with_chosen_meshes(scene, options, losses)
    scene = prepared(scene, losses, keeps_motion=True).converted("Z", "bottom-left")
    return _encode("dae", with_sampled_clips(scene, losses), path, options, losses)


def _encode(format: str, scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
    scene = with_named_materials(scene, path)
    side_files = MaterialFiles(scene, path, options.materials, losses)
    content = encode_in_c(
        format, side_files.scene, losses, compression=options.compression, layout=options.layout
    )
    return {**side_files.contents, path: [content]}
