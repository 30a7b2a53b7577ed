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
    named = [(path, str(path).replace(os.sep, "/").casefold()) for path in paths]
    names = {name for _, name in named}

    def has_better_twin(name: str) -> bool:
        for rank, ending in enumerate(order):
            if name.endswith(ending):
                return any(name.removesuffix(ending) + other in names for other in order[:rank])
        return False

    return [path for path, name in named if not has_better_twin(name)]
