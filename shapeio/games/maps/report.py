"""The warnings of a map."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import CorruptError, UnsupportedError
from ...text import counted, printable

_MOST_WARNINGS = 200
_EXAMPLES = 5


class Report:
    """The warnings of one map. Those that come in hundreds are summed up."""

    def __init__(self, warnings: list[str]) -> None:
        self._warnings = list(warnings)
        self._groups: dict[str, dict[str, None]] = defaultdict(dict)

    def warn(self, *warnings: str) -> None:
        self._warnings += warnings

    def add(self, heading: str, name: str) -> None:
        """List `name` in the one warning that starts with `heading`."""
        self._groups[heading][name] = None

    @contextmanager
    def tolerating(self) -> Iterator[None]:
        """Turns a bad file into a warning. Limits still end the load."""
        try:
            yield
        except (OSError, CorruptError, UnsupportedError) as error:
            self.warn(f"skipped {error}")

    def names(self, heading: str) -> list[str]:
        return list(self._groups.get(heading, ()))

    def warnings(self) -> list[str]:
        result = self._warnings[:_MOST_WARNINGS]
        if surplus := len(self._warnings) - len(result):
            result.append(f"and {counted(surplus, 'more warning')}")
        for heading, names in self._groups.items():
            examples = ", ".join(printable(name[:200]) for name in list(names)[:_EXAMPLES])
            more = ", ..." if len(names) > _EXAMPLES else ""
            result.append(f"{heading} ({len(names):,}): {examples}{more}")
        return result
