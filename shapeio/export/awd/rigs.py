"""From skins, whose joints are nodes anywhere in a scene, to AWD's skeletons.

A skeleton lives in the space of the meshes that it moves, rests in its bind pose, and has no
scale. Skins that share a scene's hierarchy become one skeleton, so that one clip moves them all.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...geometry.instancing import inverse
from ...geometry.posing import evaluate
from ...model import Animation, Channel, ChannelPath, Node, Skin
from ...model.transforms import compose, decompose
from ...scene import Scene
from ..losses import Losses
from .hierarchy import Layout
from .timing import frame_times

TRANSFORM_PATHS: tuple[ChannelPath, ...] = ("translation", "rotation", "scale")

_SCALE_ROUNDING = 0.02
"""Exporters leave up to 1% of scale in poses, which is kept."""


class Track(NamedTuple):
    """A skeleton through one clip."""

    times: Array
    parts: tuple[Array, Array, Array]
    """Translations, rotations and scales, each (joints, frames, width)."""


@dataclass(slots=True, eq=False)
class Rig:
    """One placement of a skeleton."""

    name: str
    users: list[int]
    """The nodes whose meshes it moves."""
    anchor: int | None
    """The node in whose space it lives."""
    joints: list[int]
    """Nodes, parents first: those of the skins, and whatever moves or lies between them."""
    parents: list[int | None] = field(default_factory=list)
    """Positions in `joints`."""
    from_world: Array = field(default_factory=lambda: np.identity(4))
    inverse_binds: Array = field(default_factory=lambda: np.empty((0, 4, 4)))
    tracks: dict[int, Track] = field(default_factory=dict)
    """By the index of the clip."""
    skeleton: int = 0
    """Rigs that differ only in where they stand have the same."""
    has_base: bool = False
    """Whether one more joint comes first, which carries the others and never moves."""

    def add_joints(self, scene: Scene, nodes: list[Node]) -> Skin:
        """Append the skeleton to `nodes`."""
        start, binds = len(nodes), self.inverse_binds
        if self.has_base:
            nodes.append(Node("base joint"))
            binds = np.concatenate([np.identity(4)[None], binds])
        first, base = len(nodes), start if self.has_base else None
        for joint, parent in zip(self.joints, self.parents, strict=True):
            old, above = scene.nodes[joint], base if parent is None else first + parent
            nodes.append(Node(old.name, parent=above, extras=old.extras))
        return Skin(self.name, list(range(start, len(nodes))), binds)


def _moved_nodes(clips: Iterable[Animation]) -> set[int]:
    channels = (each for clip in clips for each in clip.channels if each.path in TRANSFORM_PATHS)
    return {channel.target for channel in channels if channel.target is not None}


def carriers(scene: Scene) -> dict[int, int]:
    """For each node that moves, parents first: the nearest at or above it that has a channel."""
    moved = _moved_nodes(scene.animations)
    found: dict[int, int] = {}
    for index, node in enumerate(scene.nodes):
        if index in moved:
            found[index] = index
        elif node.parent in found:
            found[index] = found[node.parent]
    return found


def find_rigs(scene: Scene, layout: Layout, spare_skins: list[int], losses: Losses) -> list[Rig]:
    """The rigs for all skinned nodes, and one for each of `spare_skins`."""
    rigs = [rig for rig in _grouped(scene, layout, spare_skins) if rig.joints]
    worlds = evaluate(scene, None, 0).world_matrices
    channels = [_by_node(clip) for clip in scene.animations]
    originals: list[Rig] = []
    for rig in rigs:
        rig.from_world = inverse(layout.world(rig.anchor))
        _fit(scene, rig, worlds, channels, losses)
        copied = (other.skeleton for other in originals if _are_copies(scene, rig, other))
        rig.skeleton = next(copied, len(originals))
        if rig.skeleton == len(originals):
            originals.append(rig)
    return rigs


def _ancestors(scene: Scene, index: int | None) -> Iterator[int]:
    while index is not None and (index := scene.nodes[index].parent) is not None:
        yield index


def _grouped(scene: Scene, layout: Layout, spare_skins: list[int]) -> Iterator[Rig]:
    moved = _moved_nodes(scene.animations)
    skins = {
        index: scene.skins[node.skin]
        for index, node in enumerate(scene.nodes)
        if node.mesh is not None and node.skin is not None and scene.skins[node.skin].joints
    }
    uses = Counter(joint for skin in skins.values() for joint in set(skin.joints))

    def is_sound(anchor: int | None) -> bool:
        return bool(np.linalg.cond(layout.world(anchor)[:3, :3]) < 1e6)

    def owns_joints(user: int, skin: Skin) -> bool:
        """As each instance in a scene that was read from AWD does."""
        is_still = moved.isdisjoint([user, *_ancestors(scene, user)]) and is_sound(user)
        return is_still and all(uses[j] == 1 and user in _ancestors(scene, j) for j in skin.joints)

    def rig_of(members: list[Skin], users: list[int], owner: int | None = None) -> Rig:
        joints = {joint for skin in members for joint in skin.joints}
        movers = joints | moved
        for line in [list(_ancestors(scene, joint)) for joint in joints]:
            joints.update(dropwhile(lambda above: above not in movers, reversed(line)))
        anchor = scene.nodes[min(joints)].parent if owner is None and joints else owner
        return Rig(members[0].name, users, anchor if is_sound(anchor) else None, sorted(joints))

    owners = {user for user, skin in skins.items() if owns_joints(user, skin)}
    yield from (rig_of([skins[user]], [user], user) for user in sorted(owners))
    if others := [user for user in skins if user not in owners]:
        yield rig_of([skins[user] for user in others], others)
    yield from (rig_of([scene.skins[index]], []) for index in spare_skins)


def _needs_base(scene: Scene, rig: Rig, poses: Iterable[Array]) -> bool:
    """For vertices without weights, and because Away3D takes the first joint's translation away.

    A scene that was read from AWD counts on that, as its game's other clips do on its joints.
    """
    meshes = (scene.meshes[scene.nodes[user].mesh or 0] for user in rig.users)
    weights = (vertices.weights for mesh in meshes for vertices in mesh.vertex_buffers)
    if any(each is None or not (each > 0).any(axis=1).all() for each in weights):
        return True
    return scene.format != "awd" and any(np.abs(pose[0, :, :3, 3]).max() > 1e-6 for pose in poses)


def _by_node(clip: Animation) -> dict[int, list[Channel]]:
    channels = defaultdict(list)
    for channel in clip.channels:
        if channel.target is not None and channel.path in TRANSFORM_PATHS:
            channels[channel.target].append(channel)
    return dict(channels)


def _fit(
    scene: Scene, rig: Rig, worlds: Array, clips: list[dict[int, list[Channel]]], losses: Losses
) -> None:
    """Fill in the parents, binds and tracks."""
    positions: dict[int | None, int] = {
        joint: position for position, joint in enumerate(rig.joints)
    }
    offsets = np.tile(np.identity(4), (len(rig.joints), 1, 1))  # from a root's parent to the rig
    for position, joint in enumerate(rig.joints):
        parent = scene.nodes[joint].parent
        rig.parents.append(positions.get(parent))
        if parent not in positions:
            offsets[position] = rig.from_world @ (
                np.identity(4) if parent is None else worlds[parent]
            )

    times, poses = {}, {}
    for index, channels in enumerate(clips):
        if own := [channel for joint in rig.joints for channel in channels.get(joint, ())]:
            times[index] = frame_times(own, scene.animations[index].duration)
            locals_ = [
                _sampled(scene.nodes[j], channels.get(j, []), times[index]) for j in rig.joints
            ]
            poses[index] = offsets[:, None] @ np.array(locals_)

    rig.has_base = _needs_base(scene, rig, poses.values())
    rest = offsets @ np.array([scene.nodes[joint].matrix for joint in rig.joints])
    scales = _steady_scales(rig, rest, list(poses.values()))
    above = np.array([1.0 if parent is None else scales[parent] for parent in rig.parents])
    rig.inverse_binds = np.linalg.pinv(rig.from_world @ worlds[rig.joints] @ _scaling(1 / scales))
    for index, pose in poses.items():
        pose = _scaling(above)[:, None] @ pose @ _scaling(1 / scales)[:, None]
        if rig.has_base:
            pose = np.concatenate([np.broadcast_to(np.identity(4), pose[:1].shape), pose])
        translations, rotations, sizes = decompose(pose)
        if (is_scaled := (np.abs(sizes - 1) > _SCALE_ROUNDING).any(axis=(1, 2))).any():
            losses.add("joints lose their scale in clips", scene.animations[index].name)
            sizes[is_scaled] = 1
        rig.tracks[index] = Track(times[index], (translations, rotations, sizes))


def _sampled(node: Node, channels: list[Channel], times: Array) -> Array:
    """(times, 4, 4): the node's own matrix."""
    if not channels:
        return np.broadcast_to(node.matrix, (len(times), 4, 4))
    rest = zip(TRANSFORM_PATHS, decompose(node.matrix), strict=True)
    parts: dict[str, Array] = {path: np.tile(value, (len(times), 1)) for path, value in rest}
    parts |= {channel.path: channel.sample(times) for channel in channels}
    return compose(*parts.values())


def _steady_scales(rig: Rig, rest: Array, poses: list[Array]) -> Array:
    """The scale of each joint in the rig's space that can move into its bind.

    It is the one that the joint has throughout its clips, or else the one that it has at rest.
    """
    if not poses:
        return np.ones(len(rig.joints))
    sizes = np.cbrt(np.linalg.det(np.concatenate(poses, axis=1)))
    is_steady = np.ptp(sizes, axis=1) <= _SCALE_ROUNDING * np.abs(sizes[:, 0])
    scales: Array = np.where(is_steady, sizes[:, 0], np.cbrt(np.linalg.det(rest)))
    scales[(np.abs(scales - 1) <= _SCALE_ROUNDING) | (np.abs(scales) < 1e-9)] = 1
    for position, parent in enumerate(rig.parents):
        scales[position] *= 1 if parent is None else scales[parent]
    return scales


def _scaling(factors: Array) -> Array:
    matrices = np.tile(np.identity(4), (len(factors), 1, 1))
    matrices[:, :3, :3] *= factors[:, None, None]
    return matrices


def _are_copies(scene: Scene, first: Rig, second: Rig) -> bool:
    """Whether they are one skeleton, whose numbers differ only by rounding."""

    def outline(rig: Rig) -> tuple[object, ...]:
        times = {index: track.times.tolist() for index, track in rig.tracks.items()}
        return [scene.nodes[j].name for j in rig.joints], rig.parents, rig.has_base, times

    def matrices(rig: Rig) -> Iterator[Array]:
        yield rig.inverse_binds
        yield from (compose(*track.parts) for track in rig.tracks.values())

    pairs = zip(matrices(first), matrices(second), strict=True)
    return outline(first) == outline(second) and all(
        np.allclose(*each, atol=1e-6) for each in pairs
    )
