# SPDX-License-Identifier: GPL-3.0-or-later
"""Which items become bones, and of which armature."""

from __future__ import annotations

import heapq

from .items import Item, parents_first
from .maths import IDENTITY


def form_armatures(items: list[Item], skeletons: list[list[Item]], name: str) -> None:
    """Turn the joints of each skeleton, and what belongs with them, into bones.

    `items` is the whole tree, parents first. All joints of a skeleton end in one armature.
    """
    order = {item: index for index, item in enumerate(items)}
    above_skins = set(parents_first([item for item in items if item.node.skin is not None]))
    for joints in skeletons:
        top = _join(joints, items, order)
        # Clips move a skeleton's root too, though no vertex is bound to it.
        while top and top.kind != "bone" and _is_plain(top) and top not in above_skins:
            top.kind = "bone"
            top = top.parent

    armatures: dict[Item | None, Item] = {}
    for item in items:
        parent = item.parent
        if parent and parent.kind == "bone":
            if item.kind == "bone" or _is_plain(item):
                item.kind, item.armature = "bone", parent.armature
        elif item.kind == "bone":
            if parent not in armatures:
                armatures[parent] = _armature_at(parent, item, name)
            item.parent = item.armature = armatures[parent]


def _join(joints: list[Item], items: list[Item], order: dict[Item, int]) -> Item | None:
    """Make bones of `joints` and all between them. Returns what they all hang from."""
    seen = {order[joint] for joint in joints}
    # Children come later than parents, so the latest item is never above another one.
    latest = sorted(-index for index in seen)
    top: Item | None = None
    for joint in joints:
        joint.kind = "bone"
    while len(latest) > 1:
        item = items[-heapq.heappop(latest)]
        item.kind = "bone"
        above = order[item.parent] if item.parent else -1
        if above not in seen:
            seen.add(above)
            heapq.heappush(latest, -above)
    if latest[0] <= 0:
        top = items[-latest[0]]
    return top.parent if top and top.kind == "bone" else top


def _is_plain(item: Item) -> bool:
    node = item.node
    if item.kind == "instancer":
        return False
    return item.is_helper or (node.mesh is None and node.light is None and node.camera is None)


def _armature_at(anchor: Item | None, root: Item, name: str) -> Item:
    """`anchor` itself if it has nothing else to hold, or else a new child of it."""
    is_free = (
        anchor and anchor.kind == "empty" and (_is_plain(anchor) or anchor.node.skin is not None)
    )
    if anchor is None or not is_free:
        return Item(f"{name} Armature", root.node, anchor, IDENTITY, "armature", is_helper=True)
    anchor.kind = "armature"
    if anchor.node.skin is not None:
        anchor.name += " Armature"
    return anchor
