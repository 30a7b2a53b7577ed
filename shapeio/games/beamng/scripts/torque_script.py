"""The material declarations of a TorqueScript file. Nothing in it is run."""

import re
from collections.abc import Iterator
from typing import Any

from .syntax import COMMENT, STRING, UNCLOSED_STRING, Tokens

_TOKEN = re.compile(
    rf"{COMMENT}|(?P<string>{STRING})|(?P<word>[\w.+$%-]+)"
    rf"|(?P<mark>{UNCLOSED_STRING}|[^\s\0\x1a])",
    re.DOTALL,
)
_STAGE_INDICES = ("0", "1", "2", "3")

# Inheritance may copy one field for each character of a script, and this many more.
_SPARE_FIELDS = 10_000
_CHARACTERS_PER_FIELD = 32

# Written without an index, these are still about the first stage.
_STAGE_FIELD = re.compile(r"(?!.*cube).*(map|color|factor|useuv|mapuv)|emissive|.*specular.*")


def members(text: str) -> Iterator[tuple[str, Any]]:
    """Each material by its name, shaped like an entry of a JSON file, up to a SideFileError."""
    tokens = Tokens(text, _TOKEN)
    declared: dict[str, dict[str, Any]] = {}
    allowance = len(text) + _SPARE_FIELDS
    while tokens.next.kind != "end":
        keyword = tokens.take().text.lower()
        if keyword in ("singleton", "new", "datablock") and tokens.next.text.lower() == "material":
            tokens.take()
            name, parent = _heading(tokens)
            entry = _inherited(declared.get(parent.lower(), {}))
            allowance -= _size(entry)
            if allowance < 0:
                raise tokens.unexpected("less inheritance")
            _read_fields(tokens, entry)
            declared[name.lower()] = entry
            yield name, entry


def _heading(tokens: Tokens) -> tuple[str, str]:
    """Reads "(name : parent)"."""
    tokens.expect("(")
    parts = []
    while not tokens.accept(")"):
        if tokens.next.text in ("", "{", "}", ";"):
            raise tokens.unexpected("')'")
        parts.append(tokens.take().text.strip("\"'"))
    name, _, parent = "".join(parts).partition(":")
    return name, parent


def _inherited(parent: dict[str, Any]) -> dict[str, Any]:
    stages = parent.get("Stages") or [{} for _ in _STAGE_INDICES]
    return {**parent, "class": "Material", "Stages": [dict(stage) for stage in stages]}


def _size(entry: dict[str, Any]) -> int:
    """In fields, of which a long one counts as several."""
    fields = (field for group in (entry, *entry["Stages"]) for field in group.items())
    return sum(1 + (len(key) + len(value)) // _CHARACTERS_PER_FIELD for key, value in fields)


def _read_fields(tokens: Tokens, entry: dict[str, Any]) -> None:
    if not tokens.accept("{"):
        return
    while not tokens.accept("}"):
        if tokens.accept(";"):
            continue
        if tokens.next.kind != "word":
            raise tokens.unexpected("a field or '}'")
        field = tokens.take().text
        index = "0" if _STAGE_FIELD.fullmatch(field[-40:].lower()) else None
        if tokens.accept("["):
            index = tokens.take().text.strip("\"'")
            tokens.expect("]")
        tokens.expect("=")
        value = _expression(tokens)
        if index in _STAGE_INDICES:
            entry["Stages"][int(index or 0)][field] = value
        elif field != "Stages":
            entry[field if index is None else f"{field}[{index}]"] = value


def _expression(tokens: Tokens) -> str:
    """Literals, joined if "@" or "SPC" stands between them. The semicolon may be missing."""
    parts = []
    while True:
        if tokens.next.kind not in ("string", "word"):
            raise tokens.unexpected("a value")
        token = tokens.take()
        parts.append(token.text[1:-1] if token.kind == "string" else token.text)
        if tokens.accept("SPC"):
            parts.append(" ")
        elif not tokens.accept("@"):
            return "".join(parts)
