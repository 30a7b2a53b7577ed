"""The .dsq files that belong to a Torque shape."""

from __future__ import annotations

import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...errors import ShapeError
from ...files.archive import Location
from ...files.search import Search
from ...geometry.clips import bind_clips
from ...scene import Scene
from ..models import read_model
from .constructor import Constructor, find_constructor, find_distant_constructor, shape_stem
from .paths import GameFiles, file_name, places

# "./player_forward.dsq run" is a file, and maybe a name for its clip.
_SOURCE = re.compile(r"(.+?\.dsq)(?:\s+(.+))?", re.IGNORECASE)
_SEQUENCE_KEY = re.compile(r"sequence\[?(\d{1,9})\]?", re.IGNORECASE)
_LISTED_FILES = 5


def add_clips(scene: Scene, search: Search) -> None:
    """Attach those that the shape's constructor lists, or else those named SHAPE_*.dsq."""
    has_clip_files = any(root.ending_with(".dsq") for root in search.roots)
    if not scene.nodes or not (has_clip_files or search.model_key.endswith(".dts")):
        return
    constructor = find_constructor(search, scene.warnings)
    if constructor is None and has_clip_files:
        constructor = find_distant_constructor(search)
    if constructor is not None and (sources := list(_listed(constructor))):
        _attach_listed(scene, search, constructor, sources)
    elif has_clip_files and search.model_key:
        _attach_namesakes(scene, search)


def _listed(constructor: Constructor) -> Iterator[tuple[str, str]]:
    """Each file's path, and the name that its clip gets or ""."""
    numbered = ((_SEQUENCE_KEY.fullmatch(key), value) for key, value in constructor.entry.items())
    for _, source in sorted((int(key[1]), str(value)) for key, value in numbered if key):
        if match := _SOURCE.fullmatch(source.strip()):
            yield match[1], match[2] or ""
    for method, arguments in constructor.calls:
        if method == "addsequence" and arguments and (match := _SOURCE.fullmatch(arguments[0])):
            yield match[1], next(iter(arguments[1:]), "")


def _attach_listed(
    scene: Scene, search: Search, constructor: Constructor, sources: list[tuple[str, str]]
) -> None:
    files, missing = GameFiles(search, scene.warnings), []
    for path, name in dict.fromkeys(sources):
        beside = [f"{search.folder_in(root)}/{file_name(path)}" for root in search.roots]
        likeliest_first = map(files.find, [*places(path, constructor.folder), *beside])
        found = next(filter(None, likeliest_first), None)
        if found is None:
            missing.append(file_name(path))
        elif clips := _read(scene, found):
            if name:  # the engine renames the last
                clips.animations[-1] = replace(clips.animations[-1], name=name)
            bind_clips(scene, clips)
    if missing := list(dict.fromkeys(missing)):
        script = file_name(constructor.key)
        scene.warnings.append(
            f"{len(missing)} of the clip files that {script} lists were not found: "
            f"{', '.join(missing[:_LISTED_FILES])}{', ...' if len(missing) > _LISTED_FILES else ''}"
        )


def _attach_namesakes(scene: Scene, search: Search) -> None:
    stem, listing = shape_stem(search.model_key), search.listing(search.folder)
    shapes = [shape_stem(key) for key in listing if key.endswith(".dts")]
    # player_female_run.dsq is not for player.dts if there is a player_female.dts.
    rivals = tuple(each + end for each in shapes if each.startswith(f"{stem}_") for end in "_.")
    attached = []
    for key, location in listing.items():
        is_own = key.startswith((f"{stem}_", f"{stem}.")) and not key.startswith(rivals)
        if is_own and key.endswith(".dsq") and (clips := _read(scene, location)):
            suffix = posixpath.splitext(location.name)[0][len(posixpath.basename(stem)) + 1 :]
            for clip in bind_clips(scene, clips):
                is_alone = len(clips.animations) == 1
                attached.append((clip, suffix if is_alone else f"{suffix} {clip.name}".strip()))
    # Artists left the same name in many files, since the script would replace it.
    uses = Counter(clip.name.casefold() for clip in scene.animations)
    for clip, own_name in attached:
        if own_name and uses[clip.name.casefold()] > 1:
            clip.name = own_name


def _read(scene: Scene, location: Location) -> Scene | None:
    try:
        clips = read_model(location)
    except (OSError, ShapeError) as error:
        scene.warnings.append(f"could not read a clip file: {error}")
        return None
    if clips.format != "cdae":
        scene.warnings.append(f"{location.name} is no clip file of Torque's, but {clips.format}")
        return None
    scene.warnings += [f"{location.name}: {warning}" for warning in clips.warnings]
    return clips if clips.animations else None
