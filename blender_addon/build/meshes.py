# SPDX-License-Identifier: GPL-3.0-or-later
"""Mesh data: faces, normals, UVs, colours, vertex groups and shape keys."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

import shapeio

from ..names import COLOR_ATTRIBUTE, add_extras, clipped, uv_name
from ..plan import maths
from ..plan.maths import Array, flat
from ..plan.topology import Topology, influences, joined, topology
from ..plan.transforms import Property

_HAS_FREE_NORMALS = bpy.app.version >= (4, 5)
_WEIGHT_LIMIT = 10.0


@dataclass(slots=True, eq=False)
class MeshData:
    """A Blender mesh, with what remains to be added once it has an object."""

    data: Any
    source: shapeio.Mesh
    topology: Topology
    skin: tuple[Array, Array] | None
    """Joints and weights."""
    shapes: list[Array]


def build_mesh(name: str, mesh: shapeio.Mesh, joint_count: int | None, merge: bool) -> MeshData:
    """`joint_count` is that of the skin, if there is one."""
    buffers = mesh.vertex_buffers
    positions = joined(buffers, lambda vertices: vertices.positions, (0, 0, 0))
    positions = np.empty((0, 3), np.float32) if positions is None else positions
    skin = None if joint_count is None or not buffers else _joined_skin(buffers, joint_count)
    shapes = [_shape(buffers, index, positions) for index in range(len(mesh.morphs))]
    shape = topology(mesh, positions, [positions, *(skin or ()), *shapes] if merge else ())

    data = bpy.data.meshes.new(name)
    add_extras(data, mesh.extras)
    if len(shape.faces):
        _add_faces(data, positions[shape.points], shape.faces)
        _add_uvs(data, buffers, shape)
        _add_colors(data, buffers, shape, merge)
        _add_normals(data, buffers, shape, merge, is_rigid=not (skin or shapes or merge))
    return MeshData(data, mesh, shape, skin, shapes)


def _joined_skin(buffers: Sequence[shapeio.Vertices], joint_count: int) -> tuple[Array, Array]:
    pairs = {vertices: influences(vertices, joint_count) for vertices in buffers}
    zeros = [0] * max(joints.shape[1] for joints, _ in pairs.values())
    joints = joined(buffers, lambda vertices: pairs[vertices][0], zeros)
    weights = joined(buffers, lambda vertices: pairs[vertices][1], zeros)
    assert joints is not None and weights is not None
    return joints, weights


def _shape(buffers: Sequence[shapeio.Vertices], index: int, base: Array) -> Array:
    positions = joined(buffers, lambda vertices: vertices.targets[index].positions, [np.nan] * 3)
    return (
        base if positions is None else np.where(np.abs(positions) < maths.LARGEST, positions, base)
    )


def _add_faces(data: Any, positions: Array, faces: Array) -> None:
    edges, sides = shapeio.edges_of(faces)  # many times as quick as Blender's own search
    data.vertices.add(len(positions))
    data.edges.add(len(edges))
    data.loops.add(faces.size)
    data.polygons.add(len(faces))
    data.attributes["position"].data.foreach_set("vector", flat(positions))
    data.attributes[".edge_verts"].data.foreach_set("value", edges.ravel())
    data.attributes[".corner_edge"].data.foreach_set("value", sides.ravel())
    data.attributes[".corner_vert"].data.foreach_set("value", flat(faces, np.int32))
    data.polygons.foreach_set("loop_start", np.arange(0, faces.size, 3, dtype=np.int32))
    data.update()


def _add_uvs(data: Any, buffers: Sequence[shapeio.Vertices], shape: Topology) -> None:
    for index in range(max(len(vertices.uv_sets) for vertices in buffers)):
        sets = {each: each.uv_sets[index] for each in buffers if index < len(each.uv_sets)}
        uvs = joined(buffers, sets.get, (0, 0))
        layer = data.uv_layers.new(name=uv_name(index), do_init=False)
        if uvs is not None and layer is not None:
            layer.uv.foreach_set("vector", flat(maths.zeroed(uvs).take(shape.corners, axis=0)))


def _linear_colors(vertices: shapeio.Vertices) -> Array | None:
    if vertices.colors is None:
        return None
    colors: Array = vertices.colors.astype(np.float32)
    colors = colors / 255 if vertices.colors.dtype == np.uint8 else maths.zeroed(colors).clip(0, 1)
    rgb = colors[:, :3]
    rgb[:] = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return colors


def _add_colors(
    data: Any, buffers: Sequence[shapeio.Vertices], shape: Topology, merge: bool
) -> None:
    colors = joined(buffers, _linear_colors, (1, 1, 1, 1))
    if colors is not None:
        domain, rows = ("CORNER", shape.corners) if merge else ("POINT", shape.points)
        attribute = data.color_attributes.new(COLOR_ATTRIBUTE, "FLOAT_COLOR", domain)
        attribute.data.foreach_set("color", flat(colors[rows]))
        data.color_attributes.active_color_index = data.color_attributes.render_color_index = 0


def _add_normals(
    data: Any, buffers: Sequence[shapeio.Vertices], shape: Topology, merge: bool, is_rigid: bool
) -> None:
    normals = joined(buffers, lambda vertices: vertices.normals, (0, 0, 0))
    if normals is None:
        return
    normals = maths.zeroed(normals)[shape.corners.ravel() if merge else shape.points]
    lengths = np.sqrt(np.einsum("ij,ij->i", normals, normals))
    is_missing = lengths < 1e-12
    normals = normals / np.where(is_missing, np.inf, lengths)[:, None]
    if is_rigid and _HAS_FREE_NORMALS:
        # Far quicker than the calls below, but these normals would not follow a deformation.
        if is_missing.any():
            computed = np.empty(normals.size, np.float32)
            data.vertex_normals.foreach_get("vector", computed)
            normals[is_missing] = computed.reshape(-1, 3)[is_missing]
        attribute = data.attributes.new("custom_normal", "FLOAT_VECTOR", "POINT")
        attribute.data.foreach_set("vector", flat(normals))
    elif merge:
        data.normals_split_custom_set(normals.tolist())
    else:
        data.normals_split_custom_set_from_vertices(normals.tolist())


def assign_slots(mesh: MeshData, slots: Sequence[int], materials: Sequence[Any]) -> None:
    """Give it a slot for each of `materials`; `slots` has that of each primitive."""
    for material in materials:
        mesh.data.materials.append(material)
    if len(materials) > 1 and len(mesh.topology.faces):
        indices = np.array(slots, np.int32)[mesh.topology.primitives]
        attribute = mesh.data.attributes.new("material_index", "INT", "FACE")
        attribute.data.foreach_set("value", indices)


def add_vertex_groups(holder: Any, mesh: MeshData, bone_names: Sequence[str]) -> None:
    """`bone_names` has the name for each joint."""
    groups = {name: holder.vertex_groups.new(name=name) for name in dict.fromkeys(bone_names)}
    if mesh.skin is None or not len(mesh.topology.faces):
        return
    joints, weights = (array[mesh.topology.points] for array in mesh.skin)
    vertices, columns = np.nonzero(weights)
    joints, weights = joints[vertices, columns].astype(np.int64), weights[vertices, columns]

    # Blender has no bulk setter, but one call serves all vertices with the same joint and weight.
    keys = joints << 32 | weights.view(np.int32)
    order = keys.argsort()
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    members, firsts = vertices[order].tolist(), order[starts]
    adders = [groups[name].add for name in bone_names]
    bounds = [*starts.tolist(), len(members)]
    runs = zip(joints[firsts].tolist(), weights[firsts].tolist(), bounds, bounds[1:], strict=False)
    for joint, weight, start, end in runs:
        adders[joint](members[start:end], weight, "ADD")


def add_shape_keys(holder: Any, mesh: MeshData) -> list[Property]:
    """Returns the weight of each morph."""
    if not mesh.shapes or not len(mesh.topology.faces):
        return []
    holder.shape_key_add(name="Basis", from_mix=False)
    properties = []
    for index, (morph, positions) in enumerate(zip(mesh.source.morphs, mesh.shapes, strict=True)):
        key = holder.shape_key_add(name=clipped(morph.name) or f"Key {index + 1}", from_mix=False)
        key.points.foreach_set("co", flat(positions[mesh.topology.points]))
        rest = maths.zeroed(np.array([morph.weight]))
        allow_weights(key, rest)
        key.value = rest[0]
        properties.append(Property(key.id_data, key.path_from_id("value"), rest, np.ones((1, 1))))
    return properties


def allow_weights(key: Any, weights: Array) -> None:
    """Widen the slider of a shape key, because Blender clamps even animated values to it."""
    weights = maths.zeroed(weights).clip(-_WEIGHT_LIMIT, _WEIGHT_LIMIT)
    if weights.min() < key.slider_min:
        key.slider_min = weights.min()
    if weights.max() > key.slider_max:
        key.slider_max = weights.max()
