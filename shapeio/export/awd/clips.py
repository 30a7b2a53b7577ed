"""AWD's two kinds of clip: poses of one skeleton, and frames of one mesh."""

from dataclasses import replace
from functools import cache

import numpy as np

from ...arrays import Array
from ...model import Animation, Channel, ChannelPath, Mesh, Morph, MorphTarget, Skin, Vertices
from ...scene import Scene
from ..losses import Losses
from .rigs import TRANSFORM_PATHS, Rig, Track, carriers
from .timing import frame_times

_LOST_PATHS: dict[ChannelPath, str] = {
    "visibility": "changes of visibility are left out of clips",
    "uv_transform": "moving UVs are left out of clips",
}

Weights = tuple[float, ...]
"""One for each morph of a mesh."""


def report_lost_motion(scene: Scene, rigs: list[Rig], losses: Losses) -> None:
    for clip in scene.animations:
        for channel in clip.channels:
            if channel.target is None:
                losses.add("channels without a target are left out of clips", clip.name)
            elif channel.path in _LOST_PATHS:
                losses.add(_LOST_PATHS[channel.path], clip.name)
    joints = {joint for rig in rigs for joint in rig.joints}
    skinned = {user for rig in rigs for user in rig.users}
    for index in sorted(carriers(scene).keys() - skinned):
        node = scene.nodes[index]
        if index not in joints or node.mesh is not None:
            losses.add("only joints and skins can move, so these nodes stand still", node.name)


def skeleton_clips(
    clip: Animation, tracks: list[Track | None], skins: list[Skin]
) -> list[Animation]:
    """`clip` once for each of `skins` that has a track."""
    return [
        replace(
            clip,
            channels=[
                Channel(path, joint, track.times, keys[position])
                for position, joint in enumerate(skin.joints)
                for path, keys in zip(TRANSFORM_PATHS, track.parts, strict=True)
            ],
        )
        for track, skin in zip(tracks, skins, strict=True)
        if track is not None
    ]


def vertex_clips(
    scene: Scene, meshes: list[Mesh], origins: list[int], losses: Losses
) -> tuple[list[Mesh], list[list[Animation]]]:
    """`meshes` with a morph for each frame, and for each of the scene's clips what plays them."""
    frames: list[dict[Weights, int]] = [{} for _ in meshes]
    clips: list[list[Animation]] = []
    for clip in scene.animations:
        driven = _by_mesh(clip)
        clips.append(
            [
                _vertex_clip(clip, driven[origin], index, meshes[index], frames[index])
                for index, origin in enumerate(origins)
                if origin in driven
            ]
        )
    return [_with_frames(*each, losses) for each in zip(meshes, frames, strict=True)], clips


def _by_mesh(clip: Animation) -> dict[int, list[Channel]]:
    channels: dict[int, list[Channel]] = {}
    for channel in clip.channels:
        if channel.path == "weight" and channel.target is not None:
            channels.setdefault(channel.target, []).append(channel)
    return channels


def _vertex_clip(
    clip: Animation, channels: list[Channel], target: int, mesh: Mesh, frames: dict[Weights, int]
) -> Animation:
    """Adds to `frames` the blends that are new."""
    times = frame_times(channels, clip.duration)
    weights = np.tile([float(morph.weight) for morph in mesh.morphs], (len(times), 1))
    for channel in channels:
        weights[:, channel.morph] = channel.sample(times)
    # Key times are single precision, which leaves a trace of the frames on either side.
    weights = np.where(np.abs(weights - weights.round()) < 1e-4, weights.round(), weights)
    morphs = [frames.setdefault(tuple(row), len(frames)) for row in weights.tolist()]
    keys = [
        Channel("weight", target, np.array([time]), np.ones(1), morph=morph)
        for time, morph in zip(times, morphs, strict=True)
    ]
    return replace(clip, channels=keys)


def _with_frames(mesh: Mesh, frames: dict[Weights, int], losses: Losses) -> Mesh:
    if not mesh.morphs:
        return mesh
    rest = tuple(morph.weight for morph in mesh.morphs)
    played = np.any([rest, *frames], axis=0)
    unplayed = (
        morph.name for morph, is_played in zip(mesh.morphs, played, strict=True) if not is_played
    )
    losses.add_each("morphs that no clip plays are left out", unplayed)

    @cache
    def framed(old: Vertices) -> Vertices:
        if any(target.uvs is not None for target in old.targets):
            losses.add("morphs move no UVs", mesh.name)
        return replace(
            old,
            positions=_blended(old, "positions", rest),
            normals=None if old.normals is None else _blended(old, "normals", rest),
            targets=[MorphTarget(_blended(old, "positions", row)) for row in frames],
        )

    parts = [replace(part, vertices=framed(part.vertices)) for part in mesh.primitives]
    return replace(mesh, primitives=parts, morphs=[Morph() for _ in frames])


def _blended(vertices: Vertices, attribute: str, weights: Weights) -> Array:
    base: Array = getattr(vertices, attribute)
    ends = ((getattr(vertices.targets[i], attribute), weights[i]) for i in np.flatnonzero(weights))
    moves = (weight * (end.astype(np.float64) - base) for end, weight in ends if end is not None)
    return np.asarray(sum(moves, base), np.float32)
