"""What the parsers of side files share: tokens, and errors that know their line."""

import re
from typing import NamedTuple

COMMENT = r"//[^\n]*|/\*.*?(?:\*/|\Z)"
STRING = r""""(?:[^"\\\n]++|\\[^\n])*+"|'(?:[^'\\\n]++|\\[^\n])*+'"""
# One token, or each quote inside it would start another scan to the end of the line.
UNCLOSED_STRING = r"""["'][^\n]*"""


class SideFileError(Exception):
    """A side file stops making sense. The message starts with the line."""


class Token(NamedTuple):
    kind: str
    """The name of the pattern's group that matched, or "end"."""
    text: str
    start: int


class Tokens:
    """The matches of a pattern's named groups, in order. What is unnamed is skipped."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self._text = text
        self._stream = (
            Token(match.lastgroup, match[0], match.start())
            for match in pattern.finditer(text)
            if match.lastgroup
        )
        self._end = Token("end", "", len(text.rstrip()))
        self.next = next(self._stream, self._end)
        self._line, self._counted_to = 1, 0

    def line(self) -> int:
        """That of the next token."""
        self._line += self._text.count("\n", self._counted_to, self.next.start)
        self._counted_to = self.next.start
        return self._line

    def take(self) -> Token:
        taken, self.next = self.next, next(self._stream, self._end)
        return taken

    def accept(self, *texts: str) -> bool:
        """Takes the next token if it is one of `texts`."""
        is_wanted = self.next.text in texts
        if is_wanted:
            self.take()
        return is_wanted

    def expect(self, *texts: str) -> None:
        if not self.accept(*texts):
            raise self.unexpected(repr(texts[0]))

    def unexpected(self, expected: str) -> SideFileError:
        found = repr(self.next.text[:30]) if self.next.text else "the end of the file"
        return SideFileError(f"line {self.line()}: expected {expected}, found {found}")
