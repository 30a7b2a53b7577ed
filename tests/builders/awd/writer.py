"""A method for each type of block. Each appends one and returns its id.

`**lists` are `properties`, a dict by key, and `attributes`.
"""

from dataclasses import dataclass, field

import numpy as np

from .framing import WIDE_GEOMETRY, WIDE_MATRICES, Framing

STREAM_KINDS = {
    "positions": 1,
    "triangles": 2,
    "uvs": 3,
    "normals": 4,
    "tangents": 5,
    "joints": 6,
    "weights": 7,
}


@dataclass
class Part:
    """A sub-geometry."""

    positions: object
    triangles: object
    uvs: object = None
    normals: object = None
    tangents: object = None
    joints: object = None
    weights: object = None
    first_streams: list = field(default_factory=list)
    """(kind, floats) for more streams, which are written before the others."""
    properties: dict | None = None
    attributes: tuple = ()
    index_code: str = "u2"
    declared: tuple | None = None
    """The types that float and integer streams claim to have."""
    size_counts_properties: bool = False


class Awd(Framing):
    def _stream(self, part, kind, values):
        is_integer = kind in (2, 6)
        if is_integer:
            code = part.index_code if kind == 2 else "u2"
            data, declared = self.numbers(values, code), 5 if code == "u2" else 6
        else:
            data, declared = self.floats(values, WIDE_GEOMETRY), 8 if self.wide & 2 else 7
        if part.declared:
            declared = part.declared[is_integer]
        return bytes([kind] if self.early else [kind, declared]) + self.blob(data)

    def _part(self, part):
        named = [(kind, getattr(part, name)) for name, kind in STREAM_KINDS.items()]
        present = [(kind, v) for kind, v in [*part.first_streams, *named] if v is not None]
        streams = b"".join(self._stream(part, kind, values) for kind, values in present)
        properties = self.properties(part.properties)
        size = len(streams) + len(properties) * part.size_counts_properties
        return self.pack("I", size) + properties + streams + self.attributes(part.attributes)

    def _counted(self, type_number, name, items, properties=None, attributes=()):
        head = self.text(name) + self.pack("H", len(items)) + self.properties(properties)
        return self.add(type_number, head, *items, self.attributes(attributes))

    def _references(self, ids):
        return self.pack(f"H{len(ids)}I", len(ids), *ids)

    def _method(self, kind, properties=None, attributes=()):
        return self.pack("H", kind) + self.lists(properties, attributes)

    def placement(self, name, parent=0, matrix=None):
        return self.pack("I", parent) + self.matrix(matrix) + self.text(name)

    def geometry(self, name, *parts, **lists):
        return self._counted(1, name, [self._part(part) for part in parts], **lists)

    def primitive(self, name, kind, **lists):
        return self.add(11, self.text(name), bytes([kind]), self.lists(**lists))

    def container(self, name, parent=0, matrix=None, type_number=22, **lists):
        return self.add(type_number, self.placement(name, parent, matrix), self.lists(**lists))

    def mesh(self, name, geometry, materials=(), parent=0, matrix=None, **lists):
        head = self.placement(name, parent, matrix) + self.pack("I", geometry)
        type_number = 24 if self.early else 23
        return self.add(type_number, head, self._references(materials), self.lists(**lists))

    def skybox(self, name, cube, **lists):
        return self.add(31, self.text(name), self.pack("I", cube), self.lists(**lists))

    def light(self, name, kind, parent=0, matrix=None, **lists):
        head = self.placement(name, parent, matrix)
        return self.add(41, head, bytes([kind]), self.lists(**lists))

    def camera(self, name, lens, lens_properties=None, matrix=None, **lists):
        lenses = self.pack("BHH", 1, 1, lens) + self.properties(lens_properties)
        return self.add(42, self.placement(name, 0, matrix), lenses, self.lists(**lists))

    def projector(self, name, texture, aspect, fov):
        return self.add(
            43, self.placement(name), self.pack("Iff", texture, aspect, fov), self.lists()
        )

    def light_picker(self, name, lights):
        return self.add(51, self.text(name), self._references(lights), self.attributes())

    def material(self, name, properties=None, methods=(), attributes=()):
        """It is a texture material if it has property 2. A method is (kind, properties)."""
        kind = 2 if isinstance(properties, dict) and 2 in properties else 1
        head = self.text(name) + bytes([kind, len(methods)]) + self.properties(properties)
        encoded = [self._method(*method) for method in methods]
        return self.add(81, head, *encoded, self.attributes(attributes))

    def texture(self, name, image, **lists):
        """`image` is a URL, or the bytes to embed."""
        stored = bytes([isinstance(image, bytes)]) + self.blob(self.value(image))
        return self.add(82, self.text(name), stored, self.lists(**lists))

    def cube_texture(self, name, images):
        faces = [self.blob(self.value(image)) for image in images]
        is_embedded = isinstance(images[0], bytes)
        return self.add(83, bytes([is_embedded]), self.text(name), *faces, self.lists())

    def effect_method(self, name, *method):
        return self.add(91, self.text(name), self._method(*method), self.attributes())

    def shadow_method(self, name, light, *method):
        head = self.text(name) + self.pack("I", light)
        return self.add(92, head, self._method(*method), self.attributes())

    def skeleton(self, name, joints, joint_attributes=(), **lists):
        """A joint is (name, the parent's position plus 1, inverse bind matrix)."""
        encoded = [
            self.pack("II" if self.early else "HH", index + 1, parent)
            + self.text(joint)
            + self.matrix(inverse_bind)
            + self.lists(None, joint_attributes)
            for index, (joint, parent, inverse_bind) in enumerate(joints)
        ]
        return self._counted(101, name, encoded, **lists)

    def pose(self, name, matrices, **lists):
        joints = [b"\0" if each is None else b"\1" + self.matrix(each) for each in matrices]
        return self._counted(102, name, joints, **lists)

    def skeleton_clip(self, name, frames, **lists):
        """A frame is (pose, milliseconds)."""
        encoded = [self.pack("I", pose) + self.duration(ms, b"d") for pose, ms in frames]
        return self._counted(103, name, encoded, **lists)

    def vertex_clip(self, name, target, frames, kinds=(1,), properties=None, is_pose=False):
        """A frame is (milliseconds, [data for each part]), or (milliseconds, style, [...]).

        The data are positions, or bytes.
        """
        counts = [len(frames[0][-1]), len(kinds), *kinds]
        if not is_pose:
            counts.insert(0, len(frames))
        fields = [self.text(name), self.pack("I", target), self.numbers(counts, "u2")]
        fields.append(self.properties(properties))
        for milliseconds, *style, parts in frames:
            fields.append(self.duration(milliseconds, b"cd") + self.numbers(style, "u2"))
            fields += [
                self.blob(data if isinstance(data, bytes) else self.floats(data, WIDE_GEOMETRY))
                for data in parts
            ]
        return self.add(111 if is_pose else 112, *fields, self.attributes())

    def uv_clip(self, name, frames, follows_matrices=False):
        """A frame is (six numbers, milliseconds)."""
        group = WIDE_MATRICES if follows_matrices else 0
        encoded = [self.floats(numbers, group) + self.pack("H", ms) for numbers, ms in frames]
        return self._counted(121, name, encoded)

    def animation_set(self, name, clips, **lists):
        return self._counted(113, name, [self.pack("I", clip) for clip in clips], **lists)

    def animator(self, name, kind, clips, meshes, skeleton=0, has_count=True):
        head = self.text(name) + self.pack("H", kind)
        head += self.properties({1: skeleton} if skeleton else None) + self.pack("I", clips)
        targets = self._references(meshes)[0 if has_count else 2 :]
        return self.add(122, head, targets, self.pack("HB", 0, 1), self.lists())

    def command(self, kind, properties, placement=None, node_properties=None):
        head = b"\0" if placement is None else b"\1" + placement
        action = self.pack("HH", 1, kind) + self.properties(properties)
        return self.add(253, head, action, self.lists(node_properties))

    def namespace(self, handle, uri):
        return self.add(254, bytes([handle]), self.text(uri))

    def metadata(self, properties):
        return self.add(255, self.properties(properties))


def moved(x=0.0, y=0.0, z=0.0):
    matrix = np.identity(4)
    matrix[:3, 3] = x, y, z
    return matrix


def turned(axis, degrees):
    """About "x", "y" or "z", taking the next axis towards the one after it."""
    a, b = ("xyz".index(axis) + 1) % 3, ("xyz".index(axis) + 2) % 3
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix = np.identity(4)
    matrix[[a, a, b, b], [a, b, a, b]] = cos, -sin, sin, cos
    return matrix
