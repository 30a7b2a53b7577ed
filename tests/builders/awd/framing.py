"""The header, the block chain, and the fields that blocks are made of."""

import lzma
import struct
import zlib
from dataclasses import dataclass, field

import numpy as np

STREAMING = 1
WIDE_MATRICES, WIDE_GEOMETRY, WIDE_PROPERTIES = 1, 2, 4
_LZMA_PROPERTIES = b"\x5d\x00\x00\x10\x00"


def text(value, order="<"):
    return struct.pack(order + "H", len(value.encode())) + value.encode()


def blob(data, order="<"):
    return struct.pack(order + "I", len(data)) + data


@dataclass
class Property:
    """A value with its struct code, where its Python type would not say enough."""

    code: str
    value: object


def attribute(name, type_number, data, namespace=0):
    return namespace, name, type_number, data


def compress(data, method):
    """`method` is "zlib", "lzma" (the .lzma framing) or "draft-lzma"."""
    if method == "zlib":
        return zlib.compress(data)
    filters = [{"id": lzma.FILTER_LZMA1, "dict_size": 1 << 20}]
    stream = lzma.compress(data, lzma.FORMAT_RAW, filters=filters)
    if method == "lzma":
        return _LZMA_PROPERTIES + struct.pack("<Q", len(data)) + stream
    return struct.pack("<I", len(data)) + _LZMA_PROPERTIES + stream


@dataclass
class Framing:
    """A file under construction."""

    version: tuple = (2, 1)
    early: bool = False
    """The big-endian layout, whose version is 2.0."""
    wide: int = 0
    wide_flags_in: str = "header"
    """Or "blocks"."""
    block_compression: str | None = None
    blocks: list = field(default_factory=list)

    @property
    def order(self):
        return ">" if self.early else "<"

    def pack(self, codes, *values):
        return struct.pack(self.order + codes, *values)

    def text(self, value):
        return text(value, self.order)

    def blob(self, data):
        return blob(data, self.order)

    def numbers(self, values, code):
        return np.asarray(values).astype(self.order + code).tobytes()

    def floats(self, values, group):
        return self.numbers(values, "f8" if self.wide & group else "f4")

    def matrix(self, matrix=None):
        columns = (np.identity(4) if matrix is None else np.asarray(matrix)).T
        return self.floats(columns if self.early else columns[:, :3], WIDE_MATRICES)

    def duration(self, milliseconds, tagged_in):
        """With DarkOrbit's tag, the duration's last digit, if the version is in `tagged_in`."""
        tag = bytes([milliseconds % 10]) if self.version[0] in tagged_in else b""
        return self.pack("H", milliseconds) + tag

    def sized_value(self, data):
        return self.pack("H" if self.early else "I", len(data)) + data

    def value(self, value):
        if isinstance(value, Property):
            return self.numbers(value.value, value.code)
        if isinstance(value, bytes | str):
            return value if isinstance(value, bytes) else value.encode()
        if isinstance(value, int):
            return self.pack("?" if isinstance(value, bool) else "I", value)
        return self.floats(value, WIDE_PROPERTIES)

    def properties(self, values=None):
        """From a dict by key, or from the bytes of the entries."""
        if isinstance(values, bytes):
            return self.blob(values)
        entries = (values or {}).items()
        return self.blob(
            b"".join(self.pack("H", key) + self.sized_value(self.value(v)) for key, v in entries)
        )

    def attributes(self, entries=()):
        return self.blob(
            b"".join(
                bytes([namespace]) + self.text(name) + bytes([kind]) + self.sized_value(data)
                for namespace, name, kind, data in entries
            )
        )

    def lists(self, properties=None, attributes=()):
        return self.properties(properties) + self.attributes(attributes)

    def add(self, type_number, *fields, namespace=0, block_id=None):
        """Append a block, and return its id."""
        block_id = len(self.blocks) + 1 if block_id is None else block_id
        payload = b"".join(fields)
        flags = self.wide if self.wide_flags_in == "blocks" else 0
        if self.block_compression:
            payload = compress(payload, self.block_compression)
            flags |= 0x08 if self.block_compression == "zlib" else 0x18
        header = self.pack("IBB", block_id, namespace, type_number)
        self.blocks.append(header + (b"" if self.early else bytes([flags])) + self.blob(payload))
        return block_id

    def encode(self, compression=None, flags=0):
        body = b"".join(self.blocks)
        if compression:
            body = compress(body, compression)
        if self.wide_flags_in == "header":
            flags |= self.wide << 1
        method = {None: 0, "zlib": 1, "lzma": 2, "draft-lzma": 2}[compression]
        version = bytes((2, 0) if self.early else self.version)
        return b"AWD" + version + self.pack("HB", flags, method) + self.blob(body)
