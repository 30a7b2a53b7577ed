"""Textures, clips and sounds of a BDAE model, in the game's folders or those of the viewer.

The game has model/<sub>/x.bdae and texture/..., under the paths that models give. The open-source
viewer keeps PNG copies in texture/<sub>/, and the game's own tree under unsorted/.
"""

from __future__ import annotations

import posixpath
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from ...errors import ShapeError
from ...files.archive import Location, search_key
from ...files.search import Search
from ...geometry.clips import bind_clips
from ...model import Image, Material, Texture
from ...scene import Scene
from ..models import read_model
from ..side_files import SideFiles
from .clips import held_channels

_IMAGE_EXTENSIONS = (".png", ".tga", ".pvr")
_SOUND_FOLDERS = ("sound", "sounds")


def find_root(folders: Sequence[str]) -> int | None:
    """The root is the folder that holds model/."""
    return next((i for i in reversed(range(len(folders))) if folders[i] == "model"), None)


def complete(scene: Scene, search: Search) -> None:
    """Add everything that belongs to the model."""
    add_textures(scene, search)
    add_variants(scene, search)
    add_clips(scene, search)
    add_sounds(scene, search)


def find_texture(search: Search, path: str) -> Location | None:
    """The file for a texture path as the game writes it, such as "texture/avatar/elf.tga"."""
    key = search_key(path)
    for likely in _likely_paths(search, key):
        if found := search.find(*_spellings(likely)):
            return found
    anywhere = [hit for name in _spellings(posixpath.basename(key)) for hit in search.named(name)]
    anywhere.sort(key=lambda hit: not re.search("(^|/)texture.*/", hit[0]))
    return anywhere[0][1] if anywhere else None


def add_textures(scene: Scene, search: Search) -> None:
    """Locate the model's images. What is missing becomes a warning."""
    namesake = _find_namesake(search)
    if namesake and not scene.images and scene.materials:
        scene.images.append(Image(_stem(namesake.name), namesake.name))
        for material in scene.materials:
            material.textures["base_color"] = Texture(0)
    for image in scene.images:
        if namesake and len(scene.images) == 1:
            image.location = namesake
        elif image.path:
            image.location = find_texture(search, image.path)
            if image.location is None:
                scene.warnings.append(f"texture {image.path!r} was not found")


def add_variants(scene: Scene, search: Search) -> None:
    """Offer the textures named like the model's only one, such as wolf_grey for wolf_black."""
    if len(scene.images) != 1 or (own := scene.images[0].location) is None:
        return
    key = next((key for key, location in search.named(own.name) if location == own), "")
    if key.startswith("texture/unsorted/"):
        return
    files = {
        _stem(key): location
        for key, location in reversed(search.listing(posixpath.dirname(key)).items())
        if key.endswith(_IMAGE_EXTENSIONS)
    }
    for stem in _variant_group(_stem(key), sorted(files)):
        if stem != _stem(key):
            scene.images.append(Image(stem, files[stem].name, location=files[stem]))
    for material in filter(_has_base_texture, scene.materials):
        material.variants = list(range(1, len(scene.images)))


def add_clips(scene: Scene, search: Search) -> None:
    """Attach the clip files of the model. A shared anim/ may hold other models' too."""
    if not search.model_key or not scene.meshes:
        return
    own_folder = posixpath.join(search.folder, "animations", _stem(search.model_key))
    ids = {node.id for node in scene.nodes} | {mesh.id for mesh in scene.meshes}
    for folder in own_folder, posixpath.join(search.folder, "anim"):
        for key, location in search.listing(folder).items():
            if not key.endswith(".bdae"):
                continue
            try:
                clips = read_model(location)
                if folder == own_folder or not ids.isdisjoint(_target_ids(clips)):
                    scene.warnings += [f"{key}: {warning}" for warning in clips.warnings]
                    bind_clips(scene, clips, held_channels)
                else:
                    scene.warnings.append(f"skipped {key}: it moves nothing in this model")
            except (OSError, ShapeError) as error:
                scene.warnings.append(f"could not read clips: {error}")


def add_sounds(scene: Scene, search: Search) -> None:
    """List the sounds that have the model's name in theirs, in `extras["sounds"]`."""
    name = _stem(search.model_key)
    scene.extras["sounds"] = [
        str(location)
        for folder in _SOUND_FOLDERS
        for key, location in search.listing(folder).items()
        if name and key.endswith(".wav") and name in _stem(key)
    ]


def _stem(path: str) -> str:
    return posixpath.splitext(posixpath.basename(path))[0]


def _has_base_texture(material: Material) -> bool:
    return "base_color" in material.textures


def _target_ids(clips: Scene) -> Iterator[str]:
    return (channel.target_id for clip in clips.animations for channel in clip.channels)


def _viewer_folder(search: Search) -> str | None:
    """Where the viewer keeps the textures for the model's folder."""
    top, _, sub = search.folder.partition("/")
    if top != "model":
        return None
    return "texture/unsorted" if sub.split("/")[0] == "unsorted" else f"texture/{sub}"


def _find_namesake(search: Search) -> Location | None:
    """The viewer's texture with the model's own name, which overrides what the model asks for."""
    folder = _viewer_folder(search)
    return search.find(f"{folder}/{_stem(search.model_key)}.png") if folder else None


def _spellings(key: str) -> list[str]:
    base = posixpath.splitext(key)[0]
    return list(dict.fromkeys([key, *(base + extension for extension in _IMAGE_EXTENSIONS)]))


def _likely_paths(search: Search, key: str) -> Iterator[str]:
    folders = search.folder.split("/") if search.folder else []
    for depth in range(len(folders), -1, -1):
        yield posixpath.join(*folders[:depth], key)
    rest = key.removeprefix("texture/")
    if folder := _viewer_folder(search):
        yield f"{folder}/{rest}"
        yield f"{folder}/{rest.removeprefix('avatar/')}"
    yield from (f"texture/{rest}", f"texture/unsorted/{rest}", rest)
    yield posixpath.join(search.folder, posixpath.basename(key))


def _starting_with(prefix: str, stems: list[str]) -> list[str]:
    return stems[bisect_left(stems, prefix) : bisect_left(stems, prefix + "\U0010ffff")]


def _variant_group(stem: str, stems: list[str]) -> list[str]:
    """Those of the sorted `stems` that are variants of one texture with `stem`."""
    suffixes = [other[len(stem) + 1 :] for other in _starting_with(f"{stem}_", stems)]
    if ("lvl" in stem and "world" in stem) or any(suffix[:1].isdigit() for suffix in suffixes):
        group = stem
    elif numbered := re.fullmatch(r"(.+)_\d+", stem):
        group = numbered[1]
    else:
        words = stem.split("_")
        prefixes = ["_".join(words[:count]) for count in range(len(words), 1, -1)]
        group = max(prefixes, key=lambda p: len(_starting_with(f"{p}_", stems)), default="")
    if not group:
        return []
    return [group] * (group in stems) + _starting_with(f"{group}_", stems)


SIDE_FILES = SideFiles(find_root, complete, side_folder="texture")
