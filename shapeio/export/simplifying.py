"""Copies of a scene that look the same at rest, without something that a format lacks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from ..geometry.instancing import copy_counts, inverse
from ..geometry.posing import Pose, evaluate, pose_vertices
from ..limits import check_limit
from ..model import Channel, Material, Mesh, Node, Vertices
from ..scene import Scene
from .losses import Losses

_PLAIN_UVS = Material().uv_transform


def without_mesh(node: Node) -> Node:
    return replace(node, mesh=None, skin=None, materials=[])


def frozen(scene: Scene, indices: Iterable[int]) -> Scene:
    """The nodes at `indices` get meshes of their own, with the rest pose's skin and morphs."""
    if not (indices := list(indices)):
        return scene
    pose, nodes, meshes = evaluate(scene, None, 0), list(scene.nodes), list(scene.meshes)
    for index in indices:
        nodes[index] = replace(nodes[index], mesh=len(meshes), skin=None)
        meshes.append(_posed_mesh(scene, pose, index))
    return replace(scene, nodes=nodes, meshes=meshes)


def _posed_mesh(scene: Scene, pose: Pose, index: int) -> Mesh:
    mesh = scene.meshes[scene.nodes[index].mesh or 0]
    world = pose.world_matrices[index]
    to_node, is_mirrored = inverse(world), bool(np.linalg.det(world[:3, :3]) < 0)
    buffers, corners = {}, {}
    for old in mesh.vertex_buffers:
        posed = pose_vertices(scene, pose, index, old)
        corners[old] = [0, 1, 2] if posed.is_mirrored == is_mirrored else [0, 2, 1]
        buffers[old] = Vertices(
            positions=posed.positions @ to_node[:3, :3].T + to_node[:3, 3],
            normals=None if posed.normals is None else posed.normals @ world[:3, :3],
            colors=old.colors,
            uv_sets=[] if posed.uvs is None else [posed.uvs, *old.uv_sets[1:]],
        )
    primitives = [
        replace(p, vertices=buffers[p.vertices], triangles=p.triangles[:, corners[p.vertices]])
        for p in mesh.primitives
    ]
    return replace(mesh, primitives=primitives, morphs=[])


def with_uv_transform(vertices: Vertices, transform: tuple[float, ...]) -> Vertices:
    """A material's transform, baked into the first UV set."""
    if transform == _PLAIN_UVS or not vertices.uv_sets:
        return vertices
    first = vertices.uv_sets[0] @ np.reshape(transform[:4], (2, 2)) + transform[4:]
    return replace(vertices, uv_sets=[first, *vertices.uv_sets[1:]])


def without_uv_transforms(scene: Scene) -> Scene:
    """Each material's transform is baked into the UVs that it is shown on."""
    transforms = [tuple(material.uv_transform) for material in scene.materials]
    if set(transforms) <= {_PLAIN_UVS}:
        return scene
    meshes, mapped = list(scene.meshes), cache(with_uv_transform)

    @cache
    def add_mesh(origin: int, *own: tuple[float, ...]) -> int:
        parts = zip(meshes[origin].primitives, own, strict=True)
        primitives = [replace(part, vertices=mapped(part.vertices, t)) for part, t in parts]
        meshes.append(replace(meshes[origin], primitives=primitives))
        return len(meshes) - 1

    def baked(node: Node) -> Node:
        own = [
            _PLAIN_UVS if index is None else transforms[index] for index in scene.materials_of(node)
        ]
        if node.mesh is None or set(own) <= {_PLAIN_UVS}:
            return node
        return replace(node, mesh=add_mesh(node.mesh, *own))

    nodes = list(map(baked, scene.nodes))
    materials = [replace(material, uv_transform=_PLAIN_UVS) for material in scene.materials]
    return replace(scene, nodes=nodes, meshes=meshes, materials=materials)


def without_instances(scene: Scene, losses: Losses) -> Scene:
    """A node with `instances` becomes a parent of one node for each. Indices of nodes change."""
    if all(node.instances is None for node in scene.nodes):
        return scene
    counts = copy_counts(scene)
    _check_size(scene, counts)
    skinned = [i for i, n in enumerate(scene.nodes) if n.skin is not None and n.mesh is not None]
    repeated = [index for index in skinned if counts[index] is not None]
    losses.add_each("instances lose their skins", (scene.nodes[i].name for i in repeated))
    scene = frozen(scene, repeated)

    nodes: list[Node] = []
    moved: list[list[int]] = []  # for each old node, the new ones that have its matrix
    shown: list[list[int]] = []  # and those that have its content and children

    def add(node: Node) -> int:
        nodes.append(node)
        return len(nodes) - 1

    for node in scene.nodes:
        parents = [None] if node.parent is None else shown[node.parent]
        if node.instances is None:
            moved.append([add(replace(node, parent=parent)) for parent in parents])
            shown.append(moved[-1])
            continue
        moved.append([add(Node(node.name, node.id, parent, node.matrix)) for parent in parents])
        shown.append(
            [
                add(replace(node, id="", parent=group, matrix=matrix, instances=None, extras={}))
                for group in moved[-1]
                for matrix in node.instances
            ]
        )

    def retargeted(channel: Channel) -> list[Channel]:
        if channel.target is None or channel.path in ("weight", "uv_transform"):
            return [channel]
        copies = shown if channel.path == "visibility" else moved
        return [replace(channel, target=target) for target in copies[channel.target]]

    def first_copy(joint: int) -> int:
        return moved[joint][0] if moved[joint] else add(Node(scene.nodes[joint].name))

    skins = [replace(skin, joints=list(map(first_copy, skin.joints))) for skin in scene.skins]
    clips = [
        replace(clip, channels=[new for old in clip.channels for new in retargeted(old)])
        for clip in scene.animations
    ]
    return replace(scene, nodes=nodes, skins=skins, animations=clips)


def _check_size(scene: Scene, counts: list[int | None]) -> None:
    sizes = [mesh.vertex_count + mesh.triangle_count for mesh in scene.meshes]
    repeated = [(node, count) for node, count in zip(scene.nodes, counts, strict=True) if count]
    items = sum(count * sizes[node.mesh] for node, count in repeated if node.mesh is not None)
    what = "a copy of every instance"
    check_limit(scene.limits, "elements", sum(count for _, count in repeated), what)
    check_limit(scene.limits, "expanded_items", items, what)
