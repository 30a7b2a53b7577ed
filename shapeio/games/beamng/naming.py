"""What the game makes of the names in a .dae file. The rules are in csrc/core/naming.c."""

from typing import Literal, NamedTuple

from ... import _core

Billboard = Literal["all", "z"]
MarkerKind = Literal["empty", "imposter"]

_BILLBOARDS: tuple[Billboard | None, ...] = (None, "all", "z")
_MARKERS: tuple[MarkerKind | None, ...] = (None, "empty", "imposter")


class GameName(NamedTuple):
    """How BeamNG and Torque read the name of one node."""

    object: str
    """What its mesh is called, and what a flexbody must ask for."""
    size: int
    """That of its mesh's LOD, in pixels. A negative one is collision, and is never drawn."""
    billboard: Billboard | None
    """About which axes its mesh turns to face the camera."""
    marker: tuple[MarkerKind, int] | None
    """The kind and size of the LOD that it adds, if it has no mesh and no children."""
    left_out: bool
    """Whether the game drops it, with all below it."""
    defers_to_parent: bool
    """Whether its mesh goes by its parent's name instead."""


def game_name(name: str, *, lods: bool, root: bool = False) -> GameName:
    """How the game reads a node called `name`.

    `lods` says whether the file has a root `base00` with a child `start01`, and `root` whether
    this node has no parent.
    """
    stem, size, billboard, marker, marker_size, left_out, defers = _core.read_name(
        name.encode(errors="surrogatepass"), lods, root
    )
    kind = _MARKERS[marker]
    return GameName(
        stem.decode(errors="surrogatepass"),
        size,
        _BILLBOARDS[billboard],
        None if kind is None else (kind, marker_size),
        bool(left_out),
        bool(defers),
    )
