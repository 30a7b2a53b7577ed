"""Clips that are stored apart from the model they move."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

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

    nodes = _indices_by_id(scene.nodes) | _joints_by_id(scene)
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
            if not found or not _has_morph(scene, channel, found[0]):
                unmatched[repr(channel.target_id)] = None
            elif (channel.path, found[0], channel.morph) not in channels:
                for target in found:
                    channels[channel.path, target, channel.morph] = replace(channel, target=target)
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
