"""What is drawn, as one `trimesh.Trimesh`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import import_extra
from ..geometry.conversion import Conversion
from ..geometry.flattening import Flat, flatten, gather
from ..geometry.posing import Pose
from ..images.pixels import to_bytes, to_srgb_bytes
from ..model import Axes, Lod
from .surfaces import PLAIN, Pixels, srgb_tints

if TYPE_CHECKING:
    from trimesh import Trimesh

    from ..scene import Scene


def to_trimesh(scene: Scene, lod: int | Lod, pose: Pose) -> Trimesh:
    """See `Scene.to_trimesh`."""
    trimesh = import_extra("trimesh", "trimesh", "to_trimesh")
    axes = Axes(scene.axes.up, uv_origin="bottom-left")
    flat = Conversion(scene.axes, axes).flat(flatten(scene, lod, pose))
    has_normals = len(flat.normals) and flat.normals.any(axis=1).all()
    mesh: Trimesh = trimesh.Trimesh(
        flat.positions,
        flat.triangles,
        vertex_normals=flat.normals if has_normals else None,
        face_attributes={"material": flat.materials, "node": flat.nodes},
        vertex_attributes={"uv": np.array(flat.uvs)},
        visual=_visual(trimesh.visual, scene, lod, flat) if len(flat.triangles) else None,
        metadata={"name": scene.name},
        process=False,
    )
    return mesh


def _visual(visuals: Any, scene: Scene, lod: int | Lod, flat: Flat) -> Any:
    """A Trimesh has one of three: a texture, vertex colours, or face colours."""
    materials = [*scene.materials, PLAIN]
    used = [materials[index] for index in np.unique(flat.materials)]
    texture = used[0].textures.get("base_color") if len(used) == 1 else None
    if texture and (pixels := Pixels(scene.images).rgba(texture.image)) is not None:
        image = import_extra("PIL.Image", "images", "a textured Trimesh").fromarray(pixels)
        return visuals.TextureVisuals(uv=flat.uvs, image=image)
    tints = gather(scene, lod, srgb_tints, (1, 1, 1, 1))
    if any(material.vertex_colors for material in used) and (tints < 1).any():
        return visuals.ColorVisuals(vertex_colors=to_bytes(tints))
    colors = np.clip(np.nan_to_num([material.base_color for material in materials]), 0, 1)
    palette = np.hstack([to_srgb_bytes(colors[:, :3]), to_bytes(colors[:, 3:])])
    return visuals.ColorVisuals(face_colors=palette[flat.materials])
