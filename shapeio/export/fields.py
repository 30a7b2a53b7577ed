"""Checks on the fields of one element, whose errors say which element and which field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from numbers import Integral, Real
from typing import Any, NoReturn, get_args

import numpy as np

from ..arrays import Array

Shape = tuple[int | tuple[int, ...] | None, ...]
"""For each axis its length, the lengths that it may have, or None for any."""

REALS, INTEGERS = "fiu", "iu"
_LARGEST = float(np.finfo(np.float32).max)


class Fields:
    """Each method raises ValueError unless the field is as its name says."""

    __slots__ = ("_index", "_outer", "_path", "allows_nan", "element")

    def __init__(
        self, element: Any, path: str, outer: Fields | None = None, index: object = None
    ) -> None:
        self.element, self._path, self._outer, self._index = element, path, outer, index
        self.allows_nan: bool = outer is not None and outer.allows_nan

    def __str__(self) -> str:
        """Such as "scene.meshes[2] ('door').primitives[0]"."""
        outer = "" if self._outer is None else f"{self._outer}."
        index = "" if self._index is None else f"[{self._index!r}]"
        name = getattr(self.element, "name", "") if self._outer else ""
        return f"{outer}{self._path}{index}" + (f" ({name!r})" if name else "")

    def refuse(self, field: str, fault: str) -> NoReturn:
        raise ValueError(f"{self}.{field} {fault}")

    def of_type(self, field: str, kind: type | tuple[type, ...], wanted: str = "") -> Any:
        value = getattr(self.element, field)
        if not isinstance(value, kind):
            wanted = wanted or _with_article(kind)
            self.refuse(field, f"must be {wanted}, not {type(value).__name__}")
        return value

    def items(self, field: str) -> Sequence[Any]:
        items: Sequence[Any] = self.of_type(field, (list, tuple, range, np.ndarray), "a list")
        return items

    def part(self, field: str, kind: type) -> Fields:
        return Fields(self.of_type(field, kind), field, self)

    def parts(self, field: str, kind: type) -> Iterator[Fields]:
        """Of a list or a dict, each of whose values is a `kind`."""
        held = getattr(self.element, field)
        for key, item in held.items() if isinstance(held, dict) else enumerate(self.items(field)):
            if not isinstance(item, kind):
                fault = f"must be {_with_article(kind)}, not {type(item).__name__}"
                self.refuse(f"{field}[{key!r}]", fault)
            yield Fields(item, field, self, key)

    def choice(self, field: str, literal: Any) -> None:
        self.among(field, getattr(self.element, field), get_args(literal))

    def among(self, field: str, value: object, choices: Sequence[str]) -> None:
        if not isinstance(value, str) or value not in choices:
            self.refuse(field, f"must be one of {', '.join(map(repr, choices))}, not {value!r}")

    def flags(self, *fields: str) -> None:
        for field in fields:
            self.of_type(field, (int, np.bool_), "True or False")

    def numbers(self, **counts: int) -> None:
        """Finite ones: a count of 1 is a plain number, and any other a sequence of them."""
        for field, count in counts.items():
            values = [getattr(self.element, field)] if count == 1 else self.items(field)
            are_usable = all(isinstance(v, Real) and self._is_usable(float(v)) for v in values)
            if len(values) != count or not are_usable:
                wanted = "a finite number" if count == 1 else f"{count} finite numbers"
                self.refuse(field, f"must be {wanted}, not {getattr(self.element, field)!r}")

    def index(self, field: str, count: int, what: str, optional: bool = True) -> None:
        if (value := getattr(self.element, field)) is not None or not optional:
            self._check_index(field, value, count, what)

    def indices(self, field: str, count: int, what: str, optional: bool = True) -> None:
        for place, value in enumerate(self.items(field)):
            if value is not None or not optional:
                self._check_index(f"{field}[{place}]", value, count, what)

    def array(self, field: str, shape: Shape, kinds: str = REALS, finite: bool = False) -> Array:
        return self.array_in(field, getattr(self.element, field), shape, kinds, finite)

    def array_in(
        self, field: str, value: object, shape: Shape, kinds: str = REALS, finite: bool = False
    ) -> Array:
        if not isinstance(value, np.ndarray):
            self.refuse(field, f"must be a numpy array, not {type(value).__name__}")
        if value.dtype.kind not in kinds:
            wanted = "integers" if kinds == INTEGERS else "numbers"
            self.refuse(field, f"must hold {wanted}, not {value.dtype}")
        if value.shape != shape and not _fits(value.shape, shape):
            self.refuse(field, f"must have the shape {_described(shape)}, not {value.shape}")
        if finite and value.size and not self._is_usable(float(np.abs(value).max())):
            self.refuse(field, "must hold finite numbers")
        return value

    def all_below(self, field: str, indices: Array, count: int, what: str) -> None:
        if indices.size:
            if indices.dtype.kind == "i" and (least := indices.min()) < 0:
                self._check_index(field, least, count, what)
            self._check_index(field, indices.max(), count, what)

    def _is_usable(self, number: float) -> bool:
        return self.allows_nan or abs(number) <= _LARGEST

    def _check_index(self, field: str, value: Any, count: int, what: str) -> None:
        if type(value) is not int and (isinstance(value, bool) or not isinstance(value, Integral)):
            self.refuse(field, f"must be an index, not {type(value).__name__}")
        if not 0 <= int(value) < count:
            self.refuse(field, f"has the index {value}, but the number of {what} is {count}")


def _with_article(kind: Any) -> str:
    return f"{'an' if kind.__name__[0] in 'AEIOU' else 'a'} {kind.__name__}"


def _fits(actual: tuple[int, ...], shape: Shape) -> bool:
    return len(actual) == len(shape) and all(
        wanted is None or (length in wanted if isinstance(wanted, tuple) else length == wanted)
        for length, wanted in zip(actual, shape, strict=True)
    )


def _described(shape: Shape) -> str:
    axes = (
        " or ".join(map(str, axis)) if isinstance(axis, tuple) else "n" if axis is None else axis
        for axis in shape
    )
    return f"({', '.join(map(str, axes))}{',' * (len(shape) == 1)})"
