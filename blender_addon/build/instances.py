# SPDX-License-Identifier: GPL-3.0-or-later
"""Many placements as one object: a point for each, at which Geometry Nodes shows a collection."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ..names import clipped
from ..plan import maths
from ..plan.maths import Array, flat
from ..shade.graph import Graph

_TRANSFORM = "rotation_and_scale"
"""On each point: all of its matrix but the translation, so that Edit Mode can move it."""
_GROUP, _PROTOTYPE = "Shape Instances", "Prototype"
_IS_OURS = "shapeio_instances"


def build_points(name: str, matrices: Array) -> Any:
    """The mesh for (n, 4, 4) placements. Those that hold NaNs or the like are left out."""
    if not maths.are_all_usable(matrices):
        matrices = matrices[maths.is_usable(matrices)]
    mesh = bpy.data.meshes.new(name)
    if len(matrices):
        mesh.vertices.add(len(matrices))
        mesh.attributes["position"].data.foreach_set("vector", flat(matrices[:, :3, 3]))
        columns = np.zeros(matrices.shape, np.float32)
        columns[:, :3, :3], columns[:, 3, 3] = matrices[:, :3, :3].swapaxes(1, 2), 1
        mesh.attributes.new(_TRANSFORM, "FLOAT4X4", "POINT").data.foreach_set(
            "value", flat(columns)
        )
    return mesh


def show_at_points(instancer: Any, prototype: Any) -> None:
    """Make the object of `build_points`' mesh show the collection `prototype`."""
    groups = (each for each in bpy.data.node_groups if _IS_OURS in each and not each.library)
    modifier = instancer.modifiers.new("Instances", "NODES")
    modifier.node_group = next(groups, None) or _new_group()
    # Blender 5.2 keeps a modifier's inputs apart from its custom properties.
    if hasattr(modifier, "properties"):
        getattr(modifier.properties.inputs, _input_of(modifier)).value = prototype
    else:
        modifier[_input_of(modifier)] = prototype


def has_instances(holder: Any) -> bool:
    """Whether `make_real` has something to do."""
    return holder.type == "MESH" and _prototype_of(holder) is not None


def make_real(context: Any, instancer: Any) -> list[Any]:
    """Replace an instancer by an object for each thing that it shows. They share their meshes."""
    collection = bpy.data.collections.new(clipped(instancer.name))
    depsgraph = context.evaluated_depsgraph_get()
    world = np.array(instancer.matrix_world)
    made, anchor = [], None
    for original, matrices in list(_shown(instancer, world[None], depsgraph)):
        copies = _copies(original, len(matrices))
        for copy, matrix, sheared in zip(copies, matrices, maths.is_sheared(matrices), strict=True):
            if sheared:
                # Only the matrix between a child and its parent can hold shear.
                copy.parent = anchor = anchor or bpy.data.objects.new(collection.name, None)
                copy.matrix_parent_inverse = Matrix(matrix.tolist())
            copy.matrix_basis = Matrix() if sheared else Matrix(matrix.tolist())
        made += copies
    for each in [*made, anchor] if anchor else made:
        collection.objects.link(each)
    for home in instancer.users_collection:
        home.children.link(collection)
    bpy.data.objects.remove(instancer)
    context.view_layer.update()
    return made


def _copies(original: Any, count: int) -> list[Any]:
    """Numbered with as many digits each, so that each name sorts after the one before."""
    stem = clipped(original.name.removesuffix(" prototype"), 50)
    digits = max(len(str(count)), 3)
    template = original.copy()
    template.name = "~"  # Blender files each copy by its name, searching from the end
    template.parent = None
    template.animation_data_clear()
    copies = []
    for number in range(1, count + 1):
        copies.append(template.copy())
        copies[-1].name = f"{stem}.{number:0{digits}}"
    bpy.data.objects.remove(template)
    return copies


def _shown(instancer: Any, worlds: Array, depsgraph: Any) -> Iterator[tuple[Any, Array]]:
    """Each prototype object, and all its places if the instancer stands at each of `worlds`."""
    places = (worlds[:, None] @ _placements(instancer.data)).reshape(-1, 4, 4)
    for member in _prototype_of(instancer).all_objects:
        matrices = places @ np.array(member.evaluated_get(depsgraph).matrix_world)
        if has_instances(member):
            yield from _shown(member, matrices, depsgraph)
        else:
            yield member, matrices


def _placements(mesh: Any) -> Array:
    count = len(mesh.vertices)
    columns = np.tile(np.identity(4, np.float32), (count, 1, 1))
    positions = np.empty((count, 3), np.float32)
    if _TRANSFORM in mesh.attributes:
        mesh.attributes[_TRANSFORM].data.foreach_get("value", columns.reshape(-1))
    mesh.vertices.foreach_get("co", positions.reshape(-1))
    columns[:, 3, :3] = positions
    return columns.swapaxes(1, 2)


def _prototype_of(holder: Any) -> Any:
    for modifier in holder.modifiers:
        if modifier.type == "NODES" and modifier.node_group and _IS_OURS in modifier.node_group:
            if hasattr(modifier, "properties"):
                return getattr(modifier.properties.inputs, _input_of(modifier)).value
            return modifier.get(_input_of(modifier))
    return None


def _input_of(modifier: Any) -> str:
    return str(modifier.node_group.interface.items_tree[_PROTOTYPE].identifier)


def _new_group() -> Any:
    tree = bpy.data.node_groups.new(_GROUP, "GeometryNodeTree")
    tree[_IS_OURS] = tree.is_modifier = True
    tree.interface.new_socket("Instances", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    tree.interface.new_socket("Points", socket_type="NodeSocketGeometry")
    tree.interface.new_socket(_PROTOTYPE, socket_type="NodeSocketCollection")
    graph = Graph(tree)

    def output(kind: str, inputs: dict[str | int, Any] | None = None, **settings: Any) -> Any:
        return graph.add(kind, inputs, **settings).outputs[0]

    points, prototype = graph.add("NodeGroupInput").outputs[:2]
    shape = output("GeometryNodeCollectionInfo", {"Collection": prototype})
    placed = output("GeometryNodeInstanceOnPoints", {"Points": points, "Instance": shape})
    move = output("GeometryNodeInstanceTransform")
    turn = output("GeometryNodeInputNamedAttribute", {"Name": _TRANSFORM}, data_type="FLOAT4X4")
    matrix = output("FunctionNodeMatrixMultiply", {0: move, 1: turn})
    result = output("GeometryNodeSetInstanceTransform", {"Instances": placed, "Transform": matrix})
    graph.add("NodeGroupOutput", {0: result})
    graph.arrange()
    return tree
