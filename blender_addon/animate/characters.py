# SPDX-License-Identifier: GPL-3.0-or-later
"""Which objects switch clips together: one copy of what one file brought.

A file can bring several trees of objects, and the user can duplicate, rename and regroup them.
"""

from __future__ import annotations

import re
import uuid
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import bpy

from ..names import SOURCE
from . import actions
from .timeline import show_clip

_IMPORT = "shapeio_import"
"""On the top of each tree of a model: the same text for all that came in together."""
_PART = "shapeio_tree"
"""Beside it: which of those trees this is, or is a copy of."""

Tree = list[Any]
"""An object, and then all below it."""


@dataclass(slots=True)
class Character:
    trees: list[Tree]

    @property
    def name(self) -> str:
        return str(self.trees[0][0].name)

    @property
    def objects(self) -> list[Any]:
        return [each for tree in self.trees for each in tree]

    @property
    def owners(self) -> list[Any]:
        """The data-blocks that its clips drive."""
        return list(dict.fromkeys(_owners(self.objects)))

    def clips(self) -> dict[str, bool]:
        """Whether each is the one that plays, by name."""
        clips: dict[str, bool] = {}
        for owner in self.owners:
            for name, strip in actions.clip_strips(owner).items():
                clips.setdefault(name, strip.action == owner.animation_data.action)
        return clips

    def is_at_rest(self) -> bool:
        return not any(owner.animation_data.action for owner in self.owners)

    def play(self, scene: Any, name: str) -> None:
        playing = (
            strip.action.frame_range[1]
            for owner in self.owners
            for strip in actions.imported_strips(owner)
            if strip.action == owner.animation_data.action
        )
        previous = next(playing, None)
        show_clip(scene, actions.play(self.owners, name), may_shorten=True, previous=previous)

    def rest(self) -> None:
        """Stand as the file has it without a clip."""
        for owner in self.owners:
            actions.stop(owner)
            actions.restore(owner)


def mark(objects: Iterable[Any]) -> None:
    """Note that these came from one file, wherever the user may put them later."""
    token = uuid.uuid4().hex
    for index, top in enumerate(each for each in objects if each.parent is None):
        top[_IMPORT], top[_PART] = token, index


def character_of(member: Any) -> Character:
    return characters_of([member])[0]


def characters_of(members: Iterable[Any]) -> list[Character]:
    """Each once, with the tree of its first member first."""
    children = defaultdict(list)
    for each in bpy.data.objects:
        if each.parent and _IMPORT not in each:
            children[each.parent].append(each)

    characters = []
    seen: set[Any] = set()
    for member in members:
        if (top := _top(member.find_armature() or member)) not in seen:
            others = (each for each in _imported_with(top) if each != top)
            trees = _one_copy([_tree(each, children) for each in (top, *others)])
            seen.update(tree[0] for tree in trees)
            characters.append(Character(trees))
    return characters


def _owners(objects: Iterable[Any]) -> Iterator[Any]:
    for each in objects:
        materials = (slot.material for slot in each.material_slots if slot.material)
        keys = getattr(each.data, "shape_keys", None)
        for owner in (each, keys, *(material.node_tree for material in materials)):
            if owner and not owner.library and actions.imported_strips(owner):
                yield owner


def _looks_imported(candidate: Any) -> bool:
    """For objects without a mark, as release 0.1.0 saved them. Blender's own turn by Euler."""
    return bool(candidate.rotation_mode == "QUATERNION")


def _top(member: Any) -> Any:
    above = [member]
    while _IMPORT not in above[-1] and above[-1].parent:
        above.append(above[-1].parent)
    if _IMPORT not in above[-1]:
        while len(above) > 1 and not _looks_imported(above[-1]):
            above.pop()
    return above[-1]


def _tree(top: Any, children: dict[Any, list[Any]]) -> Tree:
    tree = [top]
    for each in tree:
        tree += children.get(each, ())
    return tree


def _imported_with(top: Any) -> list[Any]:
    """The tops of the trees of its file, and of their copies."""
    if token := top.get(_IMPORT):
        return [each for each in bpy.data.objects if each.get(_IMPORT) == token and each.users]
    # An unmarked file that knows its source is a map without clips, and can be huge.
    known = {c for file in bpy.data.collections if SOURCE in file for c in (file, *file.children)}
    homes = [c for c in top.users_collection if c not in known and not c.is_embedded_data]
    neighbours = homes[0].all_objects if homes and _looks_imported(top) else ()
    roots = (each for each in neighbours if not each.parent and _IMPORT not in each)
    return [each for each in roots if _looks_imported(each)]


def _one_copy(trees: list[Tree]) -> list[Tree]:
    """The first tree, and of each other part the copy that was made with it."""
    copies = defaultdict(list)
    for tree in trees:
        copies[_part(tree)].append(tree)
    own, *others = (sorted(each, key=lambda tree: tree[0].name) for each in copies.values())
    rank = own.index(trees[0])
    return [trees[0], *(each[rank] for each in others if rank < len(each))]


def _part(tree: Tree) -> Hashable:
    """What a tree shares with its copies."""
    if _PART in tree[0]:
        return int(tree[0][_PART])
    # Only names are left to go by. Duplicating a tree also copies the action that plays.
    for owner in _owners(tree):
        curves = actions.Curves.of(actions.imported_strips(owner)[0])
        return _unnumbered(curves.action.name), curves.slot and curves.slot.identifier
    return _unnumbered(tree[0].name)


def _unnumbered(name: str) -> str:
    return re.sub(r"\.\d{3,}$", "", name)
