"""The `extras` of a scene and its elements, which are converted from C on first use."""

from threading import RLock
from typing import Any

from .. import _core

Extras = dict[str, Any]

_converting = RLock()  # so that threads which look at once get the same dict


def defer_extras(cls: type) -> None:
    """Let the `extras` slot of `cls` hold a stand-in that its first reader replaces."""
    slot = cls.__dict__["extras"]

    def read(self: object) -> Extras:
        stored = slot.__get__(self)
        if isinstance(stored, dict):
            return stored
        with _converting:
            extras = _core.resolve_extras(slot.__get__(self))
            slot.__set__(self, extras)
        return extras

    cls.extras = property(read, slot.__set__)  # type: ignore[attr-defined]
