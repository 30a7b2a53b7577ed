"""Takes out of a scene, or bakes into it, what the game's shapes have no place for."""

from __future__ import annotations

from dataclasses import replace

from ...geometry.flattening import drawn_nodes
from ...geometry.normals import with_normals
from ...model import Node
from ...scene import Scene
from ..losses import Losses
from ..options import Options
from ..simplifying import frozen, without_instances, without_mesh, without_uv_transforms

_LEFT_OUT_ROLES = ("sky", "navigation")


def with_chosen_meshes(scene: Scene, options: Options, losses: Losses) -> Scene:
    """Those of one LOD, which then is the only one; or else all that the game draws or hits."""
    lod = 0 if options.lod is None and options.layout == "flat" else options.lod
    if lod is None:
        chosen = {i for i, node in enumerate(scene.nodes) if _is_part_of_shape(node)}
    else:
        chosen = set(drawn_nodes(scene, lod))
    # A file of nothing but markers is still worth writing.
    chosen = {i for i in chosen if scene.nodes[i].role != "marker"} or chosen
    losses.add_undrawn(scene, chosen)
    used = {node.mesh for node in scene.nodes}
    unused = (mesh.name for index, mesh in enumerate(scene.meshes) if index not in used)
    losses.add_each("meshes that no node shows are left out", unused)

    nodes = [
        node if node.mesh is None or index in chosen else without_mesh(node)
        for index, node in enumerate(scene.nodes)
    ]
    if lod is None:
        return replace(scene, nodes=nodes)
    meshless = (each.name for each in scene.lods if each.kind in ("empty", "imposter"))
    losses.add_each("only one LOD is written, without", meshless)
    return replace(scene, nodes=[replace(node, lod=None) for node in nodes], lods=[])


def _is_part_of_shape(node: Node) -> bool:
    return node.mesh is not None and (node.lod is not None or node.role not in _LEFT_OUT_ROLES)


def prepared(scene: Scene, losses: Losses, keeps_motion: bool) -> Scene:
    """With normals, and without instances, morphs and UV transforms. Skins and clips may stay."""
    for kind in ("lights", "cameras") + (() if keeps_motion else ("animations",)):
        losses.add_each(f"{kind} are left out", (each.name for each in getattr(scene, kind)))
    if not keeps_motion:
        scene = replace(scene, animations=[])
    scene = without_instances(with_normals(scene), losses)

    posed = []
    for index, node in enumerate(scene.nodes):
        if node.mesh is None:
            continue
        mesh = scene.meshes[node.mesh]
        if mesh.morphs:
            losses.add("morphs are left out", mesh.name)
        if node.skin is not None and not keeps_motion:
            losses.add("skins are left out, and their meshes keep the rest pose", node.name)
            posed.append(index)
        elif node.skin is None and any(morph.weight for morph in mesh.morphs):
            posed.append(index)
    return without_uv_transforms(frozen(scene, posed))
