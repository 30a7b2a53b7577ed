"""A glTF file under construction: its JSON and its one buffer."""

from __future__ import annotations

import json
import struct
from typing import Any
from urllib.parse import quote

import numpy as np

from ..._version import __version__
from ...arrays import Array
from ...errors import LimitError
from ...files.archive import Buffer
from ..textures import ImageFile

Json = dict[str, Any]

VERTEX_DATA, INDEX_DATA = 34962, 34963
MAX_BYTES = (1 << 32) - 1

_COMPONENT_TYPES = {"uint8": 5121, "uint16": 5123, "uint32": 5125, "float32": 5126}
_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
_LARGEST_FLOAT = float(np.finfo(np.float32).max)


def finite(values: Any, low: float = -_LARGEST_FLOAT, high: float = _LARGEST_FLOAT) -> Array:
    """`values` as float32 that glTF allows: NaN becomes 0, and the rest is clamped."""
    result = np.array(np.clip(values, low, high), np.float32, order="C")
    result[np.isnan(result)] = min(max(0, low), high)
    return result


def numbers(values: Any, low: float = -_LARGEST_FLOAT, high: float = _LARGEST_FLOAT) -> Any:
    """The same for JSON: a float, or a list of them."""
    return np.clip(np.nan_to_num(np.asarray(values, np.float64)), low, high).tolist()


class Document:
    """With a `stem`, the buffer and the images are files beside it whose names start so."""

    def __init__(self, stem: str | None = None) -> None:
        self._stem = stem
        self._side_files: dict[str, list[Buffer]] = {}
        self.root: Json = {"asset": {"version": "2.0", "generator": f"shapeio {__version__}"}}
        self._pieces: list[Buffer] = []
        self._size = 0

    def add(self, collection: str, item: Json) -> int:
        """Append to one of the top-level lists, and return the index there."""
        items = self.root.setdefault(collection, [])
        items.append(item)
        return len(items) - 1

    def extend(self, item: Json, extension: str, content: Json) -> None:
        used = self.root.setdefault("extensionsUsed", [])
        if extension not in used:
            used.append(extension)
        item.setdefault("extensions", {})[extension] = content

    def add_view(self, data: Buffer, target: int | None = None) -> int:
        view = {"buffer": 0, "byteOffset": self._size, "byteLength": len(data)}
        padding = bytes(-len(data) % 4)
        self._pieces += data, padding
        self._size += len(data) + len(padding)
        check_size(self._size)
        return self.add("bufferViews", view | {"target": target} if target else view)

    def add_accessor(
        self, rows: Array, target: int | None = None, bounded: bool = False, **properties: Any
    ) -> int:
        """`rows` is not empty, and has finite float32 or unsigned integers."""
        rows = np.ascontiguousarray(rows.reshape(len(rows), -1), rows.dtype.newbyteorder("<"))
        accessor = {
            "bufferView": self.add_view(rows.data.cast("B"), target),
            "componentType": _COMPONENT_TYPES[rows.dtype.name],
            "count": len(rows),
            "type": _TYPES[rows.shape[1]],
            **properties,
        }
        if bounded:
            accessor["min"] = [float(column.min()) for column in rows.T]
            accessor["max"] = [float(column.max()) for column in rows.T]
        return self.add("accessors", accessor)

    def add_image(self, file: ImageFile) -> int:
        item: Json = {"name": file.name, "mimeType": f"image/{file.kind}"}
        if self._stem is None:
            return self.add("images", item | {"bufferView": self.add_view(file.data)})
        ending = f"texture{len(self._side_files) + 1}.{file.kind}"
        return self.add("images", item | self._add_side_file(ending, [file.data]))

    def to_gltf(self) -> tuple[bytes, dict[str, list[Buffer]]]:
        """The text, and the pieces of each file beside it by its name."""
        if self._size:
            uri = self._add_side_file("bin", self._pieces)
            self.add("buffers", {"byteLength": self._size} | uri)
        return json.dumps(self.root, indent=1, allow_nan=False).encode(), self._side_files

    def _add_side_file(self, ending: str, pieces: list[Buffer]) -> Json:
        name = f"{self._stem}.{ending}"
        self._side_files[name] = pieces
        return {"uri": quote(name, safe="", errors="surrogateescape")}

    def to_glb(self) -> list[Buffer]:
        """The pieces of the file."""
        root = self.root | {"buffers": [{"byteLength": self._size}]} if self._size else self.root
        text = json.dumps(root, separators=(",", ":"), allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        chunks: list[Buffer] = [struct.pack("<I4s", len(text), b"JSON"), text]
        if self._size:
            chunks += [struct.pack("<I4s", self._size, b"BIN"), *self._pieces]
        size = 12 + sum(map(len, chunks))
        check_size(size)
        return [struct.pack("<4sII", b"glTF", 2, size), *chunks]


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise LimitError("the scene needs more than the 4 GiB that a .glb file can hold")
