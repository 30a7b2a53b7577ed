"""XML in a legacy code page, which the C core has no tables for."""

import codecs
import re
from collections.abc import Callable

from .archive import Buffer

_DECLARATION_SIZE = 128
_DECLARATION = (
    rb"""(?i)\s*<\?xml[^>]*encoding\s*=\s*["']"""
    rb"((?:windows|cp9|cp12|iso-?8859|latin|shift|sjis|euc|gb|big5|koi8)[\w-]*)"
)
# What Windows programs write under these names.
_SUPERSETS = {"iso8859-1": "cp1252", "shift_jis": "cp932", "gb2312": "gbk", "euc_kr": "cp949"}


def recoded(source: Buffer | tuple[int, Callable[[int, int], bytes]]) -> bytes | None:
    """The file as UTF-8, if it is in a code page that it declares. `open_source` gives `source`."""
    start = source[1](0, _DECLARATION_SIZE) if isinstance(source, tuple) else source
    if (codec := _declared_codec(bytes(start[:_DECLARATION_SIZE]))) is None:
        return None
    text = source[1](0, source[0]) if isinstance(source, tuple) else source
    try:
        str(text, "utf-8")  # editors leave a declaration as it was
    except UnicodeDecodeError:
        return str(text, codec, "replace").encode()
    return None


def _declared_codec(start: bytes) -> str | None:
    if (declared := re.match(_DECLARATION, start)) is None:
        return None
    try:
        codec = codecs.lookup(declared[1].decode()).name
    except LookupError:
        return None
    return _SUPERSETS.get(codec, codec)
