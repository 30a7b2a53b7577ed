"""The fields of a TSShapeConstructor, which steer the import of a .dae."""

from dataclasses import fields, replace

import numpy as np

from .... import _core
from ....arrays import Array, read_only
from ....files.opened import Opened
from ....geometry.posing import evaluate, pose_vertices
from ....scene import Scene
from ..constructor import Constructor
from ..scripts.fields import Fields

_PATTERN_KEYS = ("neverImport", "alwaysImport", "neverImportMesh", "alwaysImportMesh")
_USUAL_SIZE = 2
_LARGEST_SIZE = 1 << 30


def apply_settings(scene: Scene, constructor: Constructor) -> None:
    """Make `scene` what the game imports under the constructor's fields."""
    settings = constructor.settings
    _read_again(scene, settings)
    for material in scene.materials:
        material.name = material.id = settings.text("matNamePrefix") + material.name
    _adjust_origin(scene, settings.flag("adjustCenter"), settings.flag("adjustFloor"))
    if settings.faults:
        scene.warnings.append(f"{constructor.key}: {'; '.join(dict.fromkeys(settings.faults))}")


def _read_again(scene: Scene, settings: Fields) -> None:
    """These settings change how names and lengths are read. Few shapes have any."""
    unit = max(settings.number("unit", 0), 0)
    size = int(min(max(settings.number("singleDetailSize", 0), 0), _LARGEST_SIZE))
    ignores_scale = settings.flag("ignoreNodeScale")
    up_axis = settings.text("upAxis").upper()
    up_axis = f"{up_axis[0]}_UP" if up_axis.startswith(("X_", "Y_", "Z_")) else ""
    lod_type = settings.text("lodType").lower().replace("detectdts", "")
    words = up_axis, lod_type, *(settings.text(key).replace(r"\t", " ") for key in _PATTERN_KEYS)
    is_usual = unit in (0, scene.extras["unit"]) and size in (0, _USUAL_SIZE)
    if scene.location is None or (is_usual and not ignores_scale and not any(words)):
        return

    encoded = [word.encode(errors="replace") for word in words]
    steered = Opened(scene.location, scene.limits).through(
        lambda source, limits: _core.load_dae(source, limits, unit, size, ignores_scale, *encoded)
    )
    # The search holds the list of warnings, and has added to it. The file's own name a line.
    of_search = [each for each in scene.warnings if not each.startswith(("line ", "and "))]
    scene.warnings[:] = steered.warnings + of_search
    for field in fields(Scene):
        if field.name not in ("warnings", "location"):
            setattr(scene, field.name, getattr(steered, field.name))


def _adjust_origin(scene: Scene, to_center: bool, to_floor: bool) -> None:
    if not (to_center or to_floor) or (box := _box_of_all_meshes(scene)) is None:
        return
    offset = -box.mean(axis=0) if to_center else np.zeros(3)
    if to_floor:
        up = "XYZ".index(scene.axes.up)
        offset[up] = -box[0, up]

    roots = {index for index, node in enumerate(scene.nodes) if node.parent is None}
    for index in roots:
        matrix = scene.nodes[index].matrix.copy()
        matrix[:3, 3] += offset
        scene.nodes[index].matrix = read_only(matrix)
    for clip in scene.animations:
        clip.channels = [
            replace(each, values=read_only((each.values + offset).astype(np.float32)))
            if each.path == "translation" and each.target in roots
            else each
            for each in clip.channels
        ]


def _box_of_all_meshes(scene: Scene) -> Array | None:
    """(2, 3). The game measures lower LODs and collision too."""
    pose = evaluate(scene, None, 0)
    corners = []
    for index, node in enumerate(scene.nodes):
        for vertices in scene.meshes[node.mesh].vertex_buffers if node.mesh is not None else ():
            positions = pose_vertices(scene, pose, index, vertices).positions
            corners += [positions.min(axis=0), positions.max(axis=0)] if len(positions) else []
    if not corners:
        return None
    return np.array([np.min(corners, axis=0), np.max(corners, axis=0)], np.float64)
