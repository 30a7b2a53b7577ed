"""Text from files: decoding it, and showing it safely."""

import codecs
import re

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_legacy(raw: bytes, western: str = "cp1252", cyrillic: str = "cp1251") -> str:
    """Text that is not UTF-8, in the likelier of the two code pages that modders use.

    Accents come singly in Western words, while Cyrillic words are all high bytes.
    """
    is_cyrillic = re.search(rb"[\x80-\xff]{3}", raw) is not None
    try:
        return raw.decode(cyrillic if is_cyrillic else western)
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def decode_document(raw: bytes) -> str:
    """A text file as any editor may have saved it, with its line ends made "\\n"."""
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS if raw.startswith(mark)]
    if marked:
        text = raw.decode(marked[0], "replace")
    elif 0 in raw[:2]:
        text = raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    else:
        raw = raw.removeprefix(codecs.BOM_UTF8)
        try:
            text = raw.decode()
        except UnicodeDecodeError:
            text = decode_legacy(raw)
    return re.sub(r"\r\r*\n?", "\n", text)  # a literal start is scanned for ten times as fast


def printable(text: str) -> str:
    """`text` on one line, with control characters spelled out so that no terminal obeys them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(count: int, singular: str, plural: str = "") -> str:
    """Such as "1 mesh" or "1,200 meshes"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
