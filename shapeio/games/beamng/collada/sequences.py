"""Torque's artists animate on one long timeline, and a script cuts the clips out of it."""

import posixpath
import re
from dataclasses import replace

import numpy as np

from ....arrays import read_only
from ....errors import ShapeError
from ....files.archive import Location
from ....files.search import Search
from ....geometry.clips import bind_clips
from ....limits import check_limit
from ....model import Animation, Channel
from ....scene import Scene
from ...models import read_model
from ..constructor import Constructor, find_constructor
from ..paths import GameFiles, file_name, places
from ..scripts.fields import Fields
from .settings import apply_settings

METHODS = ("addsequence", "renamesequence", "removesequence", "setsequencecyclic")

# "./anims/run.dae Run" is a file, and maybe one of its clips.
_FILE_AND_CLIP = re.compile(r"(.+?\.(dae|dsq))(?:\s+(.+))?", re.IGNORECASE)
_LISTED_SOURCES = 5


def apply_sequence_calls(
    scene: Scene, search: Search, constructor: Constructor, opens_files: bool = True
) -> None:
    """Add, rename and remove clips as the constructor's onLoad does, but for .dsq files."""
    files = _ClipFiles(scene, search, constructor) if opens_files else None
    missing, work = [], 0
    for method, arguments in constructor.calls:
        if method not in METHODS or not arguments:
            continue
        source, *rest = arguments
        in_file = _FILE_AND_CLIP.fullmatch(source)
        if in_file and (files is None or in_file[2].lower() == "dsq"):
            continue
        clip = files.clip(in_file[1], in_file[3]) if files and in_file else _named(scene, source)
        work += len(scene.animations) + (_key_total(clip) if clip else 0)
        check_limit(scene.limits, "expanded_items", work, f"what {constructor.key} asks for")
        if clip is not None:
            _apply_call(scene, method, clip, rest)
        elif method == "addsequence" and not (rest and _named(scene, rest[0])):  # stored cut
            missing.append(repr(file_name(source)))
    if missing := list(dict.fromkeys(missing)):
        more = ", ..." if len(missing) > _LISTED_SOURCES else ""
        scene.warnings.append(
            f"{len(missing)} of the clips that {constructor.key} uses were not found: "
            f"{', '.join(missing[:_LISTED_SOURCES])}{more}"
        )


def _apply_call(scene: Scene, method: str, clip: Animation, arguments: list[str]) -> None:
    given = Fields(dict(zip(("first", "start", "end"), arguments, strict=False)))
    name = given.text("first")
    if method == "setsequencecyclic":
        clip.cyclic = given.flag("first")
    elif method == "removesequence":
        scene.animations = [each for each in scene.animations if each is not clip]
    elif not name or _named(scene, name):  # the engine refuses a name that is taken
        return
    elif method == "renamesequence":
        clip.name = name
    else:
        scene.animations.append(_cut(clip, name, given.number("start", 0), given.number("end", -1)))
        channel_count = sum(len(each.channels) for each in scene.animations)
        check_limit(scene.limits, "elements", channel_count, "the number of channels")


class _ClipFiles:
    """Other shapes, each read once, with their own clips cut and bound to the scene."""

    def __init__(self, scene: Scene, search: Search, constructor: Constructor) -> None:
        self._scene, self._search, self._folder = scene, search, constructor.folder
        self._files = GameFiles(search, scene.warnings)
        self._read: dict[str, Scene] = {}

    def clip(self, path: str, name: str | None) -> Animation | None:
        """The clip of that name, or else the file's first."""
        if (source := self._source(path)) is None or not source.animations:
            return None
        clip = _named(source, name) if name else source.animations[0]
        if clip is None or source.axes.up != self._scene.axes.up:
            return None
        # Keys do not depend on winding or UVs, in which a compiled shape differs from a .dae.
        alone = replace(source, axes=self._scene.axes, animations=[clip])
        return bind_clips(replace(self._scene, animations=[], warnings=[]), alone)[0]

    def _source(self, path: str) -> Scene | None:
        if (location := self._locate(path)) is None:
            return None
        if str(location) not in self._read:
            try:
                source = read_model(location)
            except (OSError, ShapeError) as error:
                self._scene.warnings.append(f"could not read a clip file: {error}")
                source = Scene()
            search = Search(self._search.roots, location)
            if source.nodes and (own := find_constructor(search, self._scene.warnings)):
                if source.format == "dae":
                    apply_settings(source, own)
                apply_sequence_calls(source, search, own, opens_files=False)
            self._read[str(location)] = source
        return self._read[str(location)]

    def _locate(self, path: str) -> Location | None:
        """A game may ship either twin. The one of the scene's own kind fits it best."""
        for place in places(path, self._folder):
            stem = posixpath.splitext(place)[0]
            compiled = f"{stem}.cdae", f"{stem}.cached.dts"
            twins = (place, *compiled) if self._scene.format == "dae" else (*compiled, place)
            if location := self._files.find(*twins):
                return location
        return None


def _named(scene: Scene, name: str) -> Animation | None:
    return next((clip for clip in scene.animations if clip.name.lower() == name.lower()), None)


def _key_total(clip: Animation) -> int:
    return sum(len(channel.times) for channel in clip.channels)


def _cut(clip: Animation, name: str, first: float, last: float) -> Animation:
    """Frames are the game's evenly spaced keys. A `last` that is not among them means the end."""
    stored = clip.extras.get("sequence")
    steps = max(int(clip.extras["key_count"] if stored is None else stored["key_count"][0]) - 1, 1)
    last = last if 0 <= last <= steps else steps
    first = min(max(first, 0), last)
    start, end = first / steps * clip.duration, last / steps * clip.duration
    extras = {key: clip.extras[key] for key in ("blend", "priority") if key in clip.extras}
    return Animation(
        name,
        end - start,
        clip.cyclic,
        [_cut_channel(channel, start, end) for channel in clip.channels],
        extras=extras | {"key_count": int(last - first) + 1},
    )


def _cut_channel(channel: Channel, start: float, end: float) -> Channel:
    margin = 1e-4  # a key at either end is there to within rounding, and is not wanted twice
    inside = channel.times[(channel.times > start + margin) & (channel.times < end - margin)]
    times = np.concatenate([[start], inside, [end] if end > start else []])
    return replace(
        channel,
        times=read_only((times - start).astype(np.float32)),
        values=read_only(channel.sample(times).astype(np.float32)),
    )
