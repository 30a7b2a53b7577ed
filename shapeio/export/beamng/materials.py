"""The materials.json beside a shape, and its textures, for materials that the game lacks."""

from __future__ import annotations

import json
import os
import posixpath
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import ShapeError
from ...files.archive import Buffer, Location
from ...files.search import open_search
from ...files.writing import real_path
from ...games.beamng.loose_mods import with_loose_mod
from ...games.beamng.materials.definitions import Definitions
from ...games.beamng.paths import COLLECTIONS
from ...games.beamng.scripts import loose_json
from ...games.beamng.scripts.reading import read_side_file
from ...games.beamng.scripts.syntax import SideFileError
from ...games.beamng.side_files import find_root
from ...model import Material
from ...scene import Scene
from ..losses import Losses
from ..textures import TextureFiles
from .definitions import definition_of
from .images import ImageFiles, numbered, plain_stem

_BLANK = Material()


def with_named_materials(scene: Scene, path: str) -> Scene:
    """The game finds a material by its name, so one without is named after the shape."""
    materials = [
        each
        if each.name or _is_slot(each)
        else replace(each, name=f"{plain_stem(path)}_material{index}")
        for index, each in enumerate(scene.materials)
    ]
    return replace(scene, materials=materials)


def _is_slot(material: Material) -> bool:
    """Whether it comes from one of the game's own shapes."""
    return "flags" in material.extras


def _has_look(material: Material) -> bool:
    looks = ("base_color", "emissive")
    is_colored = any(tuple(getattr(material, each)) != getattr(_BLANK, each) for each in looks)
    return is_colored or bool(material.textures or material.layers)


class MaterialFiles:
    """`contents` has the files, and `scene` the names that they define."""

    def __init__(self, scene: Scene, shape_path: str, wish: bool | str, losses: Losses) -> None:
        self.scene = scene
        self.contents: dict[str, Iterable[Buffer]] = {}
        self._shape_path, self._losses, self._replaces = shape_path, losses, wish == "replace"
        self._path = f"{os.path.splitext(shape_path)[0]}.materials.json"
        used = {index for node in scene.nodes for index in scene.materials_of(node)}
        new = [
            i for i, each in enumerate(scene.materials) if i in used and not self._is_known(each)
        ]
        if wish:
            self._define(new)
        else:
            textured = (scene.materials[i].name for i in new if scene.materials[i].textures)
            losses.add_each("textures are written only with a materials.json", textured)

    def _is_own_file(self, path: object) -> bool:
        return isinstance(path, str) and real_path(path) == real_path(self._path)

    def _is_known(self, material: Material) -> bool:
        """Whether it was loaded with a definition, other than one that is about to be replaced."""
        is_replaced = self._replaces and self._is_own_file(material.extras.get("defined_in"))
        return "definition" in material.extras and not is_replaced

    def _define(self, indices: list[int]) -> None:
        materials = list(self.scene.materials)
        self.scene = replace(self.scene, materials=materials)
        nearby = self._defined_nearby(materials[index].name for index in indices)
        wanted = []
        for index in indices:
            if materials[index].name in nearby:
                self._losses.add("the mod's own definitions are kept", materials[index].name)
            elif _is_slot(materials[index]) and not _has_look(materials[index]):
                self._losses.add(
                    "mere names are left for the game to define", materials[index].name
                )
            else:
                wanted.append(index)
        self._separate_namesakes(wanted)
        if wanted and os.path.lexists(self._path) and not self._replaces:
            self._losses.add("an existing file is not replaced", os.path.basename(self._path))
        elif wanted:
            self._write([materials[index] for index in wanted])

    def _defined_nearby(self, names: Iterable[str]) -> set[str]:
        """Those that another file defines where the game would load it with the shape."""
        shape = Location(os.path.abspath(self._shape_path))
        is_in_mod = (
            find_root([part.casefold() for part in Path(str(shape)).parent.parts]) is not None
        )
        defined = set()
        with suppress(OSError, ShapeError):
            search = open_search(shape, True, find_root, self.scene.limits, [])
            search = with_loose_mod(search, shape, [])
            definitions = Definitions(search)
            for name in names:
                found = definitions.for_slot(name)
                if found and not self._is_own_file(str(found.location)):
                    folder = posixpath.dirname(found.key)
                    if _is_loaded_with(folder, search.folder) if is_in_mod else not folder:
                        defined.add(name)
        return defined

    def _separate_namesakes(self, indices: list[int]) -> None:
        """A name has one definition. The slots of a game's shape that share one mean to."""
        materials = self.scene.materials
        taken = {each.name.casefold() for each in materials}
        seen = set()
        for index in indices:
            name = materials[index].name
            if name.casefold() in seen and not _is_slot(materials[index]):
                self._losses.add("materials with the same name are numbered", name)
                name = next(n for n in numbered(name) if n.casefold() not in taken)
                materials[index] = replace(materials[index], name=name)
            seen.add(name.casefold())
            taken.add(name.casefold())

    def _write(self, materials: list[Material]) -> None:
        textures = TextureFiles(self.scene.images, lambda file: file, self._losses)
        images = ImageFiles(self.scene.images, self._shape_path, self._replaces)
        names = {material.name.casefold() for material in materials}
        entries = {
            name: entry
            for name, entry in self._existing_entries()
            if _slot_of(name, entry).casefold() not in names
        }
        for material in materials:
            entries[material.name] = definition_of(material, textures, images.store, self._losses)
        text = json.dumps(entries, indent=2, ensure_ascii=False) + "\n"
        self.contents = {**images.contents, self._path: [text.encode(errors="replace")]}

    def _existing_entries(self) -> Iterator[tuple[str, Any]]:
        """Other shapes may need what else the replaced file defines."""
        if not os.path.lexists(self._path):
            return
        try:
            yield from loose_json.members(read_side_file(Location(self._path)))
        except (OSError, ShapeError, SideFileError) as error:
            name = os.path.basename(self._path)
            raise ValueError(
                f"mend or delete {name}, whose entries would be lost: {error}"
            ) from None


def _slot_of(name: str, entry: Any) -> str:
    slot = entry.get("mapTo") if isinstance(entry, dict) else None
    return slot if isinstance(slot, str) else name


def _is_loaded_with(folder: str, shape_folder: str) -> bool:
    """The game loads the materials of one level or vehicle, and those outside of any."""
    owner = folder.split("/")[:2]
    is_shared = owner[0] not in COLLECTIONS or owner == ["vehicles", "common"]
    return is_shared or owner == shape_folder.split("/")[:2]
