"""Clips that are stored apart from the model they move."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .arrays import read_only
from .limits import DEFAULT_LIMITS, check_limit
from .loading import Source, load
from .model import Animation, Channel, ChannelPath, Material, Mesh, Node
from .scene import Scene
from .transforms import decompose

_LISTED_TARGETS = 5


def attach(scene: Scene, source: Scene | Source) -> list[Animation]:
    """Bind the clips of `source` to `scene`, and append them to it."""
    other = source if isinstance(source, Scene) else load(source)
    if other is not source:
        scene.warnings += [f"{other.name}: {warning}" for warning in other.warnings]
    if other.axes != scene.axes:
        if (scene.axes.handedness, scene.axes.front_face) != ("right", "ccw"):
            raise ValueError("the clips have other axes than the model; convert both first")
        other = other.converted(scene.axes.up, scene.axes.uv_origin)

    nodes = _indices_by_id(scene.nodes) | _joints_by_id(scene)
    targets = {
        "weight": _indices_by_id(scene.meshes),
        "uv_transform": _indices_by_id(scene.materials),
    }
    attached = []
    limits = scene.location.limits if scene.location else DEFAULT_LIMITS
    channel_count = sum(len(clip.channels) for clip in scene.animations)
    for clip in other.animations:
        channels: dict[tuple[str, int, int], Channel] = {}
        unmatched: dict[str, None] = {}
        for channel in clip.channels:
            found = targets.get(channel.path, nodes).get(channel.target_id, [])
            if not found or not _has_morph(scene, channel, found[0]):
                unmatched[repr(channel.target_id)] = None
            elif (channel.path, found[0], channel.morph) not in channels:
                for target in found:
                    channels[channel.path, target, channel.morph] = replace(channel, target=target)
        bound = [*channels.values()]
        bound += _held_channels(scene, bound)
        channel_count += len(bound)
        # Each clip gets channels for every copy of a joint, so two small files can multiply.
        check_limit(limits, "elements", channel_count, "the number of channels")
        attached.append(replace(clip, name=clip.name or other.name, channels=bound))
        if unmatched:
            names = ", ".join(list(unmatched)[:_LISTED_TARGETS])
            scene.warnings.append(
                f"clip {attached[-1].name!r}: {len(unmatched)} of its targets are not in the "
                f"model: {names}{', ...' if len(unmatched) > _LISTED_TARGETS else ''}"
            )
    scene.animations += attached
    return attached


def _held_channels(scene: Scene, channels: list[Channel]) -> list[Channel]:
    """Constant keys for mirrored nodes of which `channels` drive only the rotation or the scale.

    A matrix does not tell which axes are mirrored. Keys are made for the file's own choice, which
    is in the node's extras["signed_scale"].
    """
    driven = {(c.target, c.path): None for c in channels if c.path in ("rotation", "scale")}
    held = []
    for target, path in driven:
        missing: ChannelPath = "scale" if path == "rotation" else "rotation"
        if target is None or (target, missing) in driven:
            continue
        node = scene.nodes[target]
        if (scale := node.extras.get("signed_scale")) is not None:
            unmirrored = node.matrix * np.append(np.copysign(1, scale), 1)
            value = scale if missing == "scale" else decompose(unmirrored)[1]
            keys = read_only(np.zeros(1, np.float32)), read_only(np.array([value], np.float32))
            held.append(Channel(missing, target, *keys, target_id=node.id))
    return held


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
