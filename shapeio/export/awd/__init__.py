"""AWD 2.1. This package reshapes a scene to what Away3D can show, and csrc/awd/write encodes it."""

from dataclasses import replace

from ...files.writing import Contents
from ...geometry.conversion import convert
from ...geometry.display import for_display
from ...geometry.flattening import drawn_nodes
from ...geometry.normals import with_normals
from ...model import Axes, Lod, Node
from ...scene import Scene
from ..encoding import encode_in_c
from ..losses import Losses
from ..options import Options
from ..simplifying import without_instances, without_mesh
from .clips import report_lost_motion, skeleton_clips, vertex_clips
from .hierarchy import Layout, with_optics_apart
from .materials import with_materials_apart, with_plain_materials
from .meshes import MeshMaker
from .parts import with_moving_parts_skinned
from .rigs import find_rigs

_AXES = Axes("Y", "left", "cw", "top-left")


def encode(scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
    spare_meshes = _unused(len(scene.meshes), [node.mesh for node in scene.nodes])
    spare_skins = _unused(len(scene.skins), [node.skin for node in scene.nodes])
    scene = _one_lod(scene, 0 if options.lod is None else options.lod, losses)
    scene = with_optics_apart(_in_awd_axes(without_instances(scene, losses)), losses)
    _report_lost_extras(scene, losses)
    scene = _reshaped(with_moving_parts_skinned(scene), spare_meshes, spare_skins, losses)
    scene = with_materials_apart(with_plain_materials(with_normals(scene), losses))
    return {path: [encode_in_c("awd", scene, losses, compression=options.compression)]}


def _unused(count: int, used: list[int | None]) -> list[int]:
    """What no node shows is kept, for games that place it in code."""
    return sorted(set(range(count)).difference(used))


def _one_lod(scene: Scene, lod: int | Lod, losses: Losses) -> Scene:
    """The meshes that it does not draw are taken from their nodes."""
    scene = scene if isinstance(lod, Lod) else for_display(scene)
    drawn = set(drawn_nodes(scene, lod))
    losses.add_undrawn(replace(scene, skyboxes=[]), drawn)
    nodes = [node if i in drawn else without_mesh(node) for i, node in enumerate(scene.nodes)]
    return replace(scene, nodes=nodes)


def _in_awd_axes(scene: Scene) -> Scene:
    if scene.axes == _AXES:
        return scene
    # The way from AWD's axes is a mirror, and so is its own way back.
    usual = convert(scene, "Y", "top-left")
    return replace(convert(replace(usual, axes=_AXES), "Y", "top-left"), axes=_AXES)


def _report_lost_extras(scene: Scene, losses: Losses) -> None:
    blocks = scene.extras.get("unknown_blocks", ())
    losses.add_each("unknown blocks are left out", (f"type {block['type']}" for block in blocks))
    projectors = (node.name for node in scene.nodes if "projector" in node.extras)
    losses.add_each("texture projectors become empty nodes", projectors)


def _reshaped(
    scene: Scene, spare_meshes: list[int], spare_skins: list[int], losses: Losses
) -> Scene:
    """Nodes, meshes, skins and clips as csrc/awd/write/writer.h describes them."""
    layout = Layout(scene)
    rigs = find_rigs(scene, layout, spare_skins, losses)
    report_lost_motion(scene, rigs, losses)

    maker = MeshMaker(scene, losses)
    rig_of = {user: rig for rig in rigs for user in rig.users}
    for index, node in enumerate(scene.nodes):
        if (rig := rig_of.get(index)) is not None:
            layout.place_skinned(index, maker.skinned(index, rig), rig.anchor, rig.skeleton)
        elif node.mesh is not None:
            layout.place(index, maker.rigid(node, layout.shears.get(index)))
    shown = {node.mesh for node in scene.nodes}
    for index in (index for index in spare_meshes if index not in shown):
        maker.rigid(Node(mesh=index), None)

    nodes = layout.nodes_without({joint for rig in rigs for joint in rig.joints})
    skeletons = list({rig.skeleton: rig for rig in rigs}.values())
    skins = [rig.add_joints(scene, nodes) for rig in skeletons]
    meshes, morphing = vertex_clips(scene, maker.meshes, maker.origins, losses)
    clips = []
    for index, clip in enumerate(scene.animations):
        parts = skeleton_clips(clip, [rig.tracks.get(index) for rig in skeletons], skins)
        parts += morphing[index]
        if len(parts) > 1:
            losses.add("clips are split into one for each skeleton or mesh", clip.name)
        clips += parts or [replace(clip, channels=[])]
    return replace(scene, nodes=nodes, meshes=meshes, skins=skins, animations=clips, lods=[])
