"""JSON as modders write it and the game accepts it.

Comments, missing and trailing commas, bare keys, "=" for ":", single backslashes in paths, and
missing or spare outer braces are all allowed.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from .syntax import COMMENT, STRING, UNCLOSED_STRING, Tokens

_TOKEN = re.compile(
    rf"{COMMENT}|(?P<string>{STRING})|(?P<word>[\w.+-]+)"
    rf"|(?P<mark>{UNCLOSED_STRING}|[^\s,\0\x1a])",
    re.DOTALL,
)
_CONSTANTS = {"true": True, "false": False, "null": None}
_DEEPEST = 50


def members(text: str) -> Iterator[tuple[str, Any]]:
    """The outer object's members, up to the SideFileError for anything that is beyond repair."""
    try:
        strict = json.loads(text)
    except (ValueError, RecursionError):
        strict = None
    if isinstance(strict, dict) and _is_shallow(strict):
        yield from strict.items()
        return
    tokens = Tokens(text, _TOKEN)
    while tokens.next.kind != "end":
        if tokens.accept("{"):
            yield from _members(tokens, 1)
        elif not tokens.accept("}"):
            yield _member(tokens, 1)


def objects(text: str) -> Iterator[dict[str, Any]]:
    """Each outermost object of a file that has several, up to a SideFileError.

    The game writes one on each line, but people who edit the file reformat it.
    """
    try:
        strict = [json.loads(line) for line in text.split("\n") if line.strip()]
    except (ValueError, RecursionError):
        strict = None
    if (
        strict is not None
        and all(isinstance(each, dict) for each in strict)
        and _is_shallow(strict)
    ):
        yield from strict
        return
    tokens = Tokens(text, _TOKEN)
    while tokens.next.kind != "end":
        if not tokens.accept("[", "]"):
            tokens.expect("{")
            yield dict(_members(tokens, 1))


def _is_shallow(value: Any) -> bool:
    """Deeper values would overflow the stack of whoever copies, pickles or prints them."""
    level = [value]
    for _ in range(_DEEPEST):
        groups = (each.values() if isinstance(each, dict) else each for each in level)
        level = [item for group in groups for item in group if isinstance(item, (dict, list))]
        if not level:
            return True
    return False


def _members(tokens: Tokens, depth: int) -> Iterator[tuple[str, Any]]:
    while not tokens.accept("}"):
        yield _member(tokens, depth)


def _member(tokens: Tokens, depth: int) -> tuple[str, Any]:
    if tokens.next.kind not in ("string", "word"):
        raise tokens.unexpected("a name")
    key = tokens.take()
    tokens.expect(":", "=")
    return _unquote(key.text) if key.kind == "string" else key.text, _value(tokens, depth)


def _value(tokens: Tokens, depth: int) -> Any:
    if depth > _DEEPEST:
        raise tokens.unexpected("less nesting")
    if tokens.accept("{"):
        return dict(_members(tokens, depth + 1))
    if tokens.accept("["):
        items = []
        while not tokens.accept("]"):
            items.append(_value(tokens, depth + 1))
        return items
    if tokens.next.kind == "string":
        return _unquote(tokens.take().text)
    word = tokens.next.text.lower()
    try:
        value = _CONSTANTS[word] if word in _CONSTANTS else float(word)
    except ValueError:
        raise tokens.unexpected("a value") from None
    tokens.take()
    return value


def _unquote(quoted: str) -> str:
    try:
        return str(json.loads(quoted, strict=False))
    except ValueError:
        return quoted[1:-1]
