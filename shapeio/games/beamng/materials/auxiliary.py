"""Old exporters list a material's reflectance, bump and detail maps as slots of their own."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ....scene import Scene

_AUXILIARY_FLAGS = 0xE0000000
_MAP_KEYS = ("reflectance_map", "bump_map", "detail_map")


def fold_auxiliary_slots(scene: Scene) -> None:
    """Such a slot is no surface, so it becomes a name in its owner's extras["auxiliary_maps"]."""
    slots = list(enumerate(scene.materials))
    folded = {i: each.name for i, each in slots if each.extras.get("flags", 0) & _AUXILIARY_FLAGS}
    if not folded:
        return
    primitives = [primitive for mesh in scene.meshes for primitive in mesh.primitives]
    drawn = {primitive.material for primitive in primitives}
    owned = {each.extras[key] for i, each in slots if i not in folded for key in _MAP_KEYS}
    folded = {i: name for i, name in folded.items() if i in owned and i not in drawn}

    kept = {index: material for index, material in slots if index not in folded}
    new_indices: dict[int | None, int] = {old: new for new, old in enumerate(kept)}
    for extras in (material.extras for material in kept.values()):
        if maps := {key: folded[extras[key]] for key in _MAP_KEYS if extras[key] in folded}:
            extras["auxiliary_maps"] = maps
        extras.update({key: new_indices.get(extras[key], -1) for key in _MAP_KEYS})
    for primitive in primitives:
        primitive.material = new_indices.get(primitive.material)
    scene.materials = list(kept.values())
