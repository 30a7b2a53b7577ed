"""A .dae, and the files that the game compiles from it, are one shape."""

import os
from collections.abc import Iterable
from typing import Literal, TypeVar, get_args

Path = TypeVar("Path")
Preference = Literal[".cdae", ".dae"]
"""Which twin to keep: the compiled one, or its source."""

_COMPILED = (".cdae", ".cached.dts")


def without_twins(paths: Iterable[Path], prefer: Preference | None = ".cdae") -> list[Path]:
    """`paths` in their order, with one file for each shape. `prefer=None` keeps them all."""
    if prefer is None:
        return list(paths)
    if prefer not in get_args(Preference):
        raise ValueError(f"prefer must be '.cdae', '.dae' or None, not {prefer!r}")
    order = (".dae", *_COMPILED) if prefer == ".dae" else (*_COMPILED, ".dae")
    named = [(path, *_split(path)) for path in paths]
    names = {(stem, ending) for _, stem, ending in named}
    return [
        path
        for path, stem, ending in named
        if not ending or not any((stem, better) in names for better in order[: order.index(ending)])
    ]


def shape_key(path: object) -> str:
    """What the paths of twins have in common, and no other path has."""
    stem, ending = _split(path)
    return f"{stem}.dae" if ending else stem


def _split(path: object) -> tuple[str, str]:
    """The folded path, less the ending if a twin can have it; and that ending."""
    name = str(path).replace(os.sep, "/").casefold()
    ending = next(filter(name.endswith, (".dae", *_COMPILED)), "")
    return name.removesuffix(ending), ending
