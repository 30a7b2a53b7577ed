"""Typed values out of the objects that the parsers here give."""

import math
import reprlib
from typing import Any


class Fields:
    """An object from a side file. Keys match in any case, and a wrong type is no value.

    Each getter takes the first of its keys that has a value.
    """

    def __init__(self, source: Any, faults: list[str] | None = None) -> None:
        items = source.items() if isinstance(source, dict) else ()
        self._values = {key.lower(): value for key, value in items if value not in (None, "")}
        self.faults = [] if faults is None else faults
        """A phrase for each value that was asked for and had the wrong type."""

    def get(self, *keys: str) -> Any:
        for key in keys:
            if (value := self._values.get(key.lower())) is not None:
                return value
        return None

    def text(self, *keys: str) -> str:
        value = self.get(*keys)
        if isinstance(value, str):
            return value.strip()
        self._note_fault(keys, "text")
        return ""

    def numbers(self, *keys: str) -> list[float]:
        """From a number, a list, or text such as "1 0.5 0"."""
        numbers = _numbers(self.get(*keys))
        if not numbers:
            self._note_fault(keys, "a list of numbers")
        return numbers

    def number(self, key: str, default: float) -> float:
        numbers = _numbers(self.get(key))
        if len(numbers) == 1:
            return numbers[0]
        self._note_fault((key,), "a number")
        return default

    def flag(self, *keys: str) -> bool:
        value = self.get(*keys)
        if isinstance(value, str) and (word := value.strip().lower()) in ("true", "false"):
            return word == "true"
        if not (numbers := _numbers(value)):
            self._note_fault(keys, "true or false")
        return any(numbers)

    def _note_fault(self, keys: tuple[str, ...], wanted: str) -> None:
        for key in keys:
            if (value := self._values.get(key.lower())) is not None:
                self.faults.append(f"{key} is {reprlib.repr(value)}, not {wanted}")
                return


def _numbers(value: Any) -> list[float]:
    if value is None:
        return []
    parts = value.replace(",", " ").split() if isinstance(value, str) else value
    try:
        numbers = [float(part) for part in (parts if isinstance(parts, list) else [parts])]
    except (TypeError, ValueError, OverflowError):
        return []
    return numbers if all(map(math.isfinite, numbers)) else []
