"""The one place that converts between conventions. It permutes and negates, and never rescales."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..arrays import Array, read_only
from ..model import Axes, Channel, Mesh, MorphTarget, Vector, Vertices

if TYPE_CHECKING:
    from ..scene import Scene
    from .flattening import Flat

# (handedness, up, new up): which old axis each new one takes, and with what sign.
_BASIS_CHANGES = {
    ("right", "Y", "Y"): ((0, 1, 2), (1, 1, 1)),
    ("right", "Z", "Z"): ((0, 1, 2), (1, 1, 1)),
    ("right", "Y", "Z"): ((0, 2, 1), (1, -1, 1)),
    ("right", "Z", "Y"): ((0, 2, 1), (1, 1, -1)),
    ("left", "Y", "Y"): ((0, 1, 2), (1, 1, -1)),
    ("left", "Z", "Z"): ((0, 1, 2), (1, -1, 1)),
    ("left", "Y", "Z"): ((0, 2, 1), (1, 1, 1)),
    ("left", "Z", "Y"): ((0, 2, 1), (1, 1, 1)),
}


def convert(
    scene: Scene, up: Literal["Y", "Z"], uv_origin: Literal["top-left", "bottom-left"]
) -> Scene:
    """`scene` made right-handed and counter-clockwise, with new elements and shared arrays."""
    if up not in ("Y", "Z"):
        raise ValueError(f"up must be 'Y' or 'Z', not {up!r}")
    if uv_origin not in ("top-left", "bottom-left"):
        raise ValueError(f"uv_origin must be 'top-left' or 'bottom-left', not {uv_origin!r}")
    axes = Axes(up, "right", "ccw", uv_origin)
    change = Conversion(scene.axes, axes)

    result = replace(scene, axes=axes, extras=dict(scene.extras))
    for member in fields(result):
        elements = getattr(result, member.name)
        if isinstance(elements, list):
            setattr(result, member.name, [copy(element) for element in elements])

    matrices = change.matrices(np.array([node.matrix for node in scene.nodes]).reshape(-1, 4, 4))
    for node, matrix in zip(result.nodes, matrices, strict=True):
        node.matrix = matrix
        if node.instances is not None:
            node.instances = change.matrices(node.instances)
        if (scale := node.extras.get("signed_scale")) is not None:
            node.extras = {**node.extras, "signed_scale": change.scales(scale[None])[0]}
    for mesh in result.meshes:
        change.update_mesh(mesh)
    for skin in result.skins:
        skin.inverse_binds = change.matrices(skin.inverse_binds)
    for material in result.materials:
        transform = change.uv_transforms(np.array([material.uv_transform]))
        material.uv_transform = tuple(transform[0].tolist())
    for clip in result.animations:
        clip.channels = [change.channel(channel) for channel in clip.channels]
    for light in result.lights:
        light.direction = change.direction(light.direction)
    for camera in result.cameras:
        camera.direction, camera.up = map(change.direction, (camera.direction, camera.up))
    for skybox in result.skyboxes:
        skybox.basis = change.vectors(np.identity(3) if skybox.basis is None else skybox.basis.T).T
    return result


class Conversion:
    """A change of conventions. An array that is shared before it is shared after it."""

    def __init__(self, old: Axes, new: Axes) -> None:
        self._order, self._signs = _BASIS_CHANGES[old.handedness, old.up, new.up]
        self._mirror = -1 if old.handedness != new.handedness else 1
        self._flips_faces = old.front_face != new.front_face
        self._flips_v = old.uv_origin != new.uv_origin
        self._buffers: dict[Vertices, Vertices] = {}
        self._results: dict[tuple[Any, ...], tuple[Array, Array]] = {}

    def vectors(self, array: Array) -> Array:
        return self._columns(array, self._order, self._signs)

    def scales(self, array: Array) -> Array:
        return self._columns(array, self._order, (1, 1, 1))

    def direction(self, vector: Vector) -> Vector:
        x, y, z = self.vectors(np.array([vector]))[0].tolist()
        return x, y, z

    def matrices(self, array: Array) -> Array:
        if self._order == (0, 1, 2) and min(self._signs) == 1:
            return read_only(array.view())
        order, signs = [*self._order, 3], np.array([*self._signs, 1], array.dtype)
        return read_only(array[:, order][:, :, order] * np.outer(signs, signs))

    def uvs(self, array: Array) -> Array:
        return self._columns(array, (0, 1), (1, -1), add=(0, 1)) if self._flips_v else array

    def uv_transforms(self, array: Array) -> Array:
        if not self._flips_v:
            return array
        a, b, c, d, tx, ty = array.T
        with np.errstate(all="ignore"):
            return read_only(np.stack([a, -b, -c, d, c + tx, 1 - d - ty], axis=1))

    def triangles(self, array: Array) -> Array:
        return self._columns(array, (0, 2, 1) if self._flips_faces else (0, 1, 2), (1, 1, 1))

    def flat(self, old: Flat) -> Flat:
        return replace(
            old,
            positions=self.vectors(old.positions),
            normals=self.vectors(old.normals),
            uvs=self.uvs(old.uvs),
            triangles=self.triangles(old.triangles),
        )

    def update_mesh(self, mesh: Mesh) -> None:
        mesh.primitives = [
            replace(
                primitive,
                vertices=self._vertices(primitive.vertices),
                triangles=self.triangles(primitive.triangles),
            )
            for primitive in mesh.primitives
        ]

    def channel(self, channel: Channel) -> Channel:
        values = channel.values
        if channel.path == "translation":
            values = self.vectors(values)
        elif channel.path == "scale":
            values = self.scales(values)
        elif channel.path == "rotation":
            axis_signs = [sign * self._mirror for sign in self._signs]
            values = self._columns(values, (*self._order, 3), (*axis_signs, 1))
        elif channel.path == "uv_transform":
            values = self.uv_transforms(values)
        return replace(channel, values=values)

    def _vertices(self, old: Vertices) -> Vertices:
        if old not in self._buffers:
            self._buffers[old] = replace(
                old,
                positions=self.vectors(old.positions),
                normals=_unless_none(self.vectors, old.normals),
                tangents=_unless_none(self._tangents, old.tangents),
                uv_sets=[self.uvs(uvs) for uvs in old.uv_sets],
                targets=[
                    MorphTarget(
                        _unless_none(self.vectors, target.positions),
                        _unless_none(self.vectors, target.normals),
                        _unless_none(self.uvs, target.uvs),
                    )
                    for target in old.targets
                ],
            )
        return self._buffers[old]

    def _tangents(self, array: Array) -> Array:
        if array.shape[1] == 3:
            return self.vectors(array)
        handedness = -self._mirror if self._flips_v else self._mirror
        return self._columns(array, (*self._order, 3), (*self._signs, handedness))

    def _columns(
        self, array: Array, order: Sequence[int], signs: Sequence[int], add: Sequence[int] = ()
    ) -> Array:
        """Column i of the result is signs[i] * column order[i] + add[i]."""
        if list(order) == sorted(order) and min(signs) == 1:
            return array
        address = array.__array_interface__["data"][0]
        key = (address, array.shape, array.strides, array.dtype, *order, *signs, *add)
        if key not in self._results:
            result = np.empty(array.shape, array.dtype)
            with np.errstate(all="ignore"):
                for column, (source, sign) in enumerate(zip(order, signs, strict=True)):
                    if sign < 0:
                        np.subtract(add[column] if add else 0, array[:, source], result[:, column])
                    else:
                        result[:, column] = array[:, source]
            # Keeping `array` keeps its address from being used again.
            self._results[key] = array, read_only(result)
        return self._results[key][1]


def _unless_none(convert_array: Callable[[Array], Array], array: Array | None) -> Array | None:
    return None if array is None else convert_array(array)
