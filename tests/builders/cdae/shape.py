"""A Torque shape in the terms of the file, for the encoders of both layouts."""

from dataclasses import dataclass, field

import numpy as np

STANDARD, SKIN, DECAL, SORTED, NULL = range(5)
LIST, STRIP, FAN, NO_MATERIAL = 0x20000000, 0x60000000, 0xA0000000, 0x10000000
INDEXED = 0x20000000
UNIFORM_SCALE, ALIGNED_SCALE, ARBITRARY_SCALE, BLEND, CYCLIC = 1, 2, 4, 8, 16
NO_ROTATION = (0, 0, 0, 32767)


def turn(axis, degrees):
    """A right-handed rotation as it is stored: conjugated, in 16 bits."""
    half = np.radians(degrees) / 2
    xyz = -np.sin(half) * np.array(axis) / np.linalg.norm(axis)
    return tuple(np.round(32767 * np.append(xyz, np.cos(half))).astype(int))


def rows(values, dtype, width):
    return np.asarray(values, dtype).reshape(-1, width)


def words(members):
    bits = sum(1 << member for member in members)
    return [bits >> shift & 0xFFFFFFFF for shift in range(0, bits.bit_length(), 32)]


@dataclass
class Node:
    name: str
    parent: int = -1
    translation: tuple = (0, 0, 0)
    rotation: tuple = NO_ROTATION


@dataclass
class Mesh:
    positions: list = ()
    indices: list = ()
    primitives: list = None  # (start, count, flags); by default one list with material 0
    normals: list = ()
    uvs: list = ()
    second_uvs: list = ()
    colors: list = ()
    tangents: list = ()
    kind: int = STANDARD
    parent: int = -1
    borrowed: int = 0  # how many of the parent's vertices a DTS mesh uses
    frames: int = 1
    material_frames: int = 1
    flags: int = 0
    bones: list = ()  # nodes
    inverse_binds: list = ()
    influences: list = ()  # (vertex, bone, weight)

    def __post_init__(self):
        self.indices = np.ravel(self.indices)
        if self.primitives is None:
            self.primitives = [(0, len(self.indices), LIST)]

    @property
    def frame_size(self):
        return len(self.positions) // self.frames or self.borrowed

    def influence_arrays(self):
        columns = rows(self.influences, float, 3).T
        return [rows(c, t, 1) for c, t in zip(columns, ("<i4", "<i4", "<f4"), strict=True)]


@dataclass
class Object:
    name: str
    node: int
    meshes: list  # one for each detail; None is a null mesh
    state: tuple = (1.0, 0, 0)


@dataclass
class Detail:
    name: str
    size: float
    slot: int
    subshape: int = 0


@dataclass
class Sequence:
    """Each kind of key is a dict from a node or object to its list of keys."""

    name: str
    duration: float
    key_count: int
    flags: int = 0
    rotations: dict = field(default_factory=dict)
    translations: dict = field(default_factory=dict)
    scales: dict = field(default_factory=dict)
    scale_rotations: dict = field(default_factory=dict)
    states: dict = field(default_factory=dict)  # keys of (visibility, frame, material frame)
    faded: tuple = ()
    framed: tuple = ()
    material_framed: tuple = ()
    ground: list = ()  # (translation, rotation)
    triggers: list = ()  # (state, position)


@dataclass
class Shape:
    nodes: list
    objects: list
    details: list = field(default_factory=lambda: [Detail("detail2", 2, 0)])
    materials: list = ("paint",)  # names, or (name, flags)
    sequences: list = ()
    frame_lists: dict = field(default_factory=dict)  # the .ifl file of a material, by its index


VECTOR_TYPES = {
    "nodes": ("<i4", 5),
    "objects": ("<i4", 6),
    "first_nodes": ("<i4", 1),
    "first_objects": ("<i4", 1),
    "node_counts": ("<i4", 1),
    "object_counts": ("<i4", 1),
    "default_rotations": ("<i2", 4),
    "default_translations": ("<f4", 3),
    "rotations": ("<i2", 4),
    "translations": ("<f4", 3),
    "uniform_scales": ("<f4", 1),
    "aligned_scales": ("<f4", 3),
    "scale_factors": ("<f4", 3),
    "scale_rotations": ("<i2", 4),
    "ground_translations": ("<f4", 3),
    "ground_rotations": ("<i2", 4),
    "states": ("<i4", 3),
    "triggers": ("<u4", 2),
    "details": ("<i4", 13),
}


def float_bits(number):
    return int(np.float32(number).view("<i4"))


class Tables:
    """A shape as the flat lists that both layouts store. Tests may damage them before encoding."""

    def __init__(self, shape):
        self.names, self.meshes = [], []
        self.materials = [(m, 3) if isinstance(m, str | bytes) else m for m in shape.materials]
        self._lists = lists = {name: [] for name in VECTOR_TYPES}
        for node in shape.nodes:
            lists["nodes"].append((self._name(node.name), node.parent, -1, -1, -1))
            lists["default_rotations"].append(node.rotation)
            lists["default_translations"].append(node.translation)
        for item in shape.objects:
            first = len(self.meshes)
            lists["objects"].append(
                (self._name(item.name), len(item.meshes), first, item.node, -1, -1)
            )
            lists["states"].append((float_bits(item.state[0]), *item.state[1:]))
            self.meshes += item.meshes
        for detail in shape.details:
            start = (self._name(detail.name), detail.subshape, detail.slot, float_bits(detail.size))
            lists["details"].append(start + (0,) * 9)
        lists.update(first_nodes=[0], node_counts=[len(shape.nodes)])
        lists.update(first_objects=[0], object_counts=[len(shape.objects)])
        self.sequences = [self._sequence(sequence) for sequence in shape.sequences]
        self.frame_lists = [(self._name(name), slot) for slot, name in shape.frame_lists.items()]
        self.reflectance_maps, self.old_skin_count = {}, 0
        self.vectors = {name: rows(lists[name], *kind) for name, kind in VECTOR_TYPES.items()}

    def _name(self, name):
        self.names.append(name)
        return len(self.names) - 1

    def _append(self, vector, keys_by_member):
        base = len(self._lists[vector])
        for _, keys in sorted(keys_by_member.items()):
            self._lists[vector] += keys
        return base

    def _sequence(self, sequence):
        """Its 15 scalars and 6 sets."""
        scales = {UNIFORM_SCALE: "uniform_scales", ALIGNED_SCALE: "aligned_scales"}
        states = {
            item: [(float_bits(key[0]), *key[1:]) for key in keys]
            for item, keys in sequence.states.items()
        }
        triggers = [(state, float_bits(position)) for state, position in sequence.triggers]
        self._append("scale_rotations", sequence.scale_rotations)
        self._append("ground_rotations", {0: [rotation for _, rotation in sequence.ground]})
        scalars = [
            *(self._name(sequence.name), sequence.flags, sequence.key_count),
            *(float(sequence.duration), 0),
            self._append("ground_translations", {0: [place for place, _ in sequence.ground]}),
            len(sequence.ground),
            self._append("rotations", sequence.rotations),
            self._append("translations", sequence.translations),
            self._append(scales.get(sequence.flags & 7, "scale_factors"), sequence.scales),
            self._append("states", states),
            -12345,  # baseDecalState is garbage in real files too
            *(self._append("triggers", {0: triggers}), len(triggers), 0.0),
        ]
        members = (sequence.rotations, sequence.translations, sequence.scales)
        members += (sequence.faded, sequence.framed, sequence.material_framed)
        return scalars, [words(each) for each in members]
