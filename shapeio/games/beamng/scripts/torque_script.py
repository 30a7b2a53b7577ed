"""The objects that a TorqueScript file declares, and the methods it calls. Nothing in it is run."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from .syntax import COMMENT, STRING, UNCLOSED_STRING, SideFileError, Tokens

LINE = "@line"
"""A key that no field can have."""

# Nearly all of a level is fields of this form, and as one token they parse three times as fast.
_PLAIN_FIELD = r'\w++ *+= *+"[^"\\\n]*+";'
_TOKEN = re.compile(
    rf"{COMMENT}|(?P<field>{_PLAIN_FIELD})|(?P<string>{STRING})|(?P<word>[\w.+$%-]+)"
    rf"|(?P<mark>{UNCLOSED_STRING}|[^\s\0\x1a])",
    re.DOTALL,
)
_KEYWORDS = ("new", "singleton", "datablock")
_JOINERS = {"@": "", "SPC": " ", "TAB": "\t", "NL": "\n"}
_STRUCTURAL_KEYS = ("class", "name", "childs", "nodes", LINE)
_DEEPEST = 50

# Inheritance may copy one field for each character of a script, and this many more.
_SPARE_FIELDS = 10_000
_CHARACTERS_PER_FIELD = 32


class Call(NamedTuple):
    """`%this.method(arguments)`, with literals for arguments."""

    method: str
    """In lower case."""
    arguments: list[str]


def objects(text: str, with_lines: bool = False) -> Iterator[dict[str, Any]]:
    """Each outermost declaration, in the form that BeamNG gives it in JSON.

    That is its "class", its "name" if it has one, and its fields as text, with an index as in
    "map[0]". Nested objects are listed in "childs", and the repeating field Node in "nodes".
    `with_lines` adds the line where each starts, as `LINE`.

    What makes no sense is skipped, and the first such place is a SideFileError after the end.
    """
    parser = _Parser(text, with_lines)
    tokens = parser.tokens
    while tokens.next.kind != "end":
        if tokens.take().text.lower() in _KEYWORDS and (entry := parser.declaration(0)):
            yield entry
    if parser.fault:
        raise parser.fault


def calls(text: str) -> dict[str, list[Call]]:
    """The calls in each function, by its name in lower case, such as "tree::onload"."""
    tokens = Tokens(text, _TOKEN)
    by_function: dict[str, list[Call]] = {}
    current: list[Call] = []
    while tokens.next.kind != "end":
        word = tokens.take().text.lower()
        if word == "function":
            name = []
            while tokens.next.kind == "word" or tokens.next.text == ":":
                name.append(tokens.take().text)
            current = by_function["".join(name).lower()] = []
        elif word.startswith("%this.") and tokens.accept("("):
            arguments = []
            while (argument := _expression(tokens)) is not None:
                arguments.append(argument)
                tokens.accept(",")
            if tokens.accept(")"):
                current.append(Call(word.removeprefix("%this."), arguments))
    return by_function


class _Parser:
    def __init__(self, text: str, with_lines: bool) -> None:
        self.tokens = Tokens(text, _TOKEN)
        self._with_lines = with_lines
        self.fault: SideFileError | None = None
        self._declared: dict[str, dict[str, Any]] = {}
        self._allowance = len(text) + _SPARE_FIELDS

    def declaration(self, depth: int) -> dict[str, Any] | None:
        """Reads what follows the keyword: "Class(name : parent) { ... }"."""
        tokens, line = self.tokens, self.tokens.line()
        kind = tokens.take().text if tokens.next.kind == "word" else ""
        if not kind or not self._expect("("):
            return None
        heading = []
        while tokens.next.text not in ("", ")", "{", "}", ";"):
            heading.append(tokens.take().text.strip("\"'"))
        self._expect(")")
        name, _, parent = "".join(heading).partition(":")
        entry = self._inherited(parent) if parent else {}
        entry["class"] = kind
        if self._with_lines:
            entry[LINE] = line
        if name:
            entry["name"] = name
            self._declared[name.lower()] = entry
        if tokens.accept("{"):
            self._read_body(entry, depth)
        return entry

    def _inherited(self, parent: str) -> dict[str, Any]:
        declared = self._declared.get(parent.lower(), {})
        fields = {key: value for key, value in declared.items() if key not in _STRUCTURAL_KEYS}
        sizes = (len(key) + len(value) for key, value in fields.items())
        self._allowance -= sum(1 + size // _CHARACTERS_PER_FIELD for size in sizes)
        if self._allowance < 0:
            raise self.tokens.unexpected("less inheritance")
        return fields

    def _read_body(self, entry: dict[str, Any], depth: int) -> None:
        tokens = self.tokens
        if depth > _DEEPEST:
            raise tokens.unexpected("less nesting")
        while True:
            kind, text, _ = tokens.next
            if kind == "field":
                key, _, value = tokens.take().text.partition("=")
                _set_field(entry, key.rstrip(), value.lstrip()[1:-2])
            elif kind == "end" or text.lower() in ("singleton", "datablock", "function"):
                self._note_fault("'}'")
                return
            elif text.lower() == "new":
                tokens.take()
                if child := self.declaration(depth + 1):
                    entry.setdefault("childs", []).append(child)
            elif kind == "word":
                self._read_field(entry)
            elif tokens.accept("}"):
                return
            elif not tokens.accept(";"):
                self._note_fault("a field or '}'")
                tokens.take()

    def _read_field(self, entry: dict[str, Any]) -> None:
        """The semicolon may be missing."""
        tokens = self.tokens
        key = tokens.take().text
        if tokens.accept("["):
            index = [_expression(tokens) or ""]
            while tokens.accept(","):
                index.append(_expression(tokens) or "")
            key += f"[{','.join(index)}]"
            self._expect("]")
        if not self._expect("="):
            return
        if (value := _expression(tokens)) is None:
            self._note_fault("a value")
        else:
            _set_field(entry, key, value)

    def _expect(self, mark: str) -> bool:
        if not (is_there := self.tokens.accept(mark)):
            self._note_fault(repr(mark))
        return is_there

    def _note_fault(self, expected: str) -> None:
        self.fault = self.fault or self.tokens.unexpected(expected)


def _set_field(entry: dict[str, Any], key: str, value: str) -> None:
    folded = key.lower()
    if folded == "node":
        entry.setdefault("nodes", []).append(value)
    elif folded not in _STRUCTURAL_KEYS:
        entry[key] = value


def _expression(tokens: Tokens) -> str | None:
    """Literals, joined if an operator such as "@" stands between them. None if there is none."""
    parts = []
    while tokens.next.kind in ("string", "word"):
        token = tokens.take()
        parts.append(token.text[1:-1] if token.kind == "string" else token.text)
        if tokens.next.text not in _JOINERS:
            return "".join(parts)
        parts.append(_JOINERS[tokens.take().text])
    return None
