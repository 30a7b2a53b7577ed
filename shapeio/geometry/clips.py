"""Clips that are stored apart from the model they move."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import read_only
from ..limits import check_limit
from ..model import Animation, Channel, Material, Mesh, Node
from ..scene import Scene

ImpliedChannels = Callable[[Scene, list[Channel]], list[Channel]]
"""Gives the channels that a game's rules add to those of a bound clip."""

_LISTED_TARGETS = 5


def bind_clips(
    scene: Scene, other: Scene, implied: ImpliedChannels | None = None
) -> list[Animation]:
    """Bind the clips of `other` to `scene`, and append them to it."""
    if other.axes != scene.axes:
        if (scene.axes.handedness, scene.axes.front_face) != ("right", "ccw"):
            raise ValueError("the clips have other axes than the model; convert both first")
        other = other.converted(scene.axes.up, scene.axes.uv_origin)

    nodes = _nodes_by_id(scene)
    nodes_in_any_case = {key.casefold(): found for key, found in nodes.items()}
    targets = {
        "weight": _indices_by_id(scene.meshes),
        "uv_transform": _indices_by_id(scene.materials),
    }
    attached = []
    channel_count = sum(len(clip.channels) for clip in scene.animations)
    for clip in other.animations:
        channels: dict[tuple[str, int, int], Channel] = {}
        unmatched: dict[str, None] = {}
        for channel in clip.channels:
            found = targets.get(channel.path, nodes).get(channel.target_id, [])
            if not found and channel.path not in targets:
                found = nodes_in_any_case.get(channel.target_id.casefold(), [])
            if not found or not _has_morph(scene, channel, found[0]):
                unmatched[repr(channel.target_id)] = None
            elif (channel.path, found[0], channel.morph) not in channels:
                for target in found:
                    copy = replace(channel, target=target)
                    if channel.target is None and clip.extras.get("blend"):
                        _add_rest_pose(copy, scene)
                    channels[channel.path, target, channel.morph] = copy
        bound = [*channels.values()]
        if implied is not None:
            bound += implied(scene, bound)
        channel_count += len(bound)
        # Each clip gets channels for every copy of a joint, so two small files can multiply.
        check_limit(scene.limits, "elements", channel_count, "the number of channels")
        attached.append(replace(clip, name=clip.name or other.name, channels=bound))
        if unmatched:
            names = ", ".join(list(unmatched)[:_LISTED_TARGETS])
            scene.warnings.append(
                f"clip {attached[-1].name!r}: {len(unmatched)} of its targets are not in the "
                f"model: {names}{', ...' if len(unmatched) > _LISTED_TARGETS else ''}"
            )
    scene.animations += attached
    return attached


def _add_rest_pose(channel: Channel, scene: Scene) -> None:
    """The keys of a blend clip without nodes are relative to the pose of the model it will move."""
    assert channel.target is not None
    if channel.path == "translation":
        matrix = scene.nodes[channel.target].matrix
        channel.values = read_only(channel.values @ matrix[:3, :3].T + matrix[:3, 3])
    elif channel.path == "rotation":
        x, y, z, w = scene.nodes[channel.target].rotation
        times_rest = np.array([[w, z, -y, -x], [-z, w, x, -y], [y, -x, w, -z], [x, y, z, w]])
        channel.values = read_only((channel.values @ times_rest).astype(np.float32))


def _nodes_by_id(scene: Scene) -> dict[str, list[int]]:
    """A clip drives the first node with an id, or its joints, and any that copy those."""
    firsts = _indices_by_id(scene.nodes)
    nodes = firsts | _joints_by_id(scene)
    for index, node in enumerate(scene.nodes):
        if index != firsts[node.id][0] and node.extras.get("copy"):
            nodes[node.id] = sorted({*nodes[node.id], *firsts[node.id], index})
    return nodes


def _indices_by_id(elements: Sequence[Node | Mesh | Material]) -> dict[str, list[int]]:
    """The first of several with one id wins."""
    return {element.id: [index] for index, element in reversed(list(enumerate(elements)))}


def _joints_by_id(scene: Scene) -> dict[str, list[int]]:
    """Joints with one id are copies for several instances, and a clip drives them all."""
    copies: dict[str, list[int]] = {}
    for index in sorted({joint for skin in scene.skins for joint in skin.joints}):
        copies.setdefault(scene.nodes[index].id, []).append(index)
    return copies


def _has_morph(scene: Scene, channel: Channel, target: int) -> bool:
    return channel.path != "weight" or channel.morph < len(scene.meshes[target].morphs)
