"""The DTS layout, versions 19 to 28."""

import struct

import numpy as np

from .shape import BLEND, CYCLIC, DECAL, NULL, SKIN, SORTED, rows

VERTEX = np.dtype(
    [
        *[("position", "<f4", 3), ("sign", "<f4"), ("normal", "<f4", 3), ("tangent", "<f4", 3)],
        *[("uv", "<f4", 2), ("second_uv", "<f4", 2), ("color", "u1", 4)],
        ("groups", [("bones", "u1", 4), ("weights", "<f4", 4)], 2),
    ]
)
HAS_COLOR, HAS_SECOND_UV = 1 << 27, 1 << 26


def encoded(text):
    return text if isinstance(text, bytes) else text.encode()


class Streams:
    def __init__(self):
        self.by_size = {4: bytearray(), 2: bytearray(), 1: bytearray()}
        self.guard_count = 0

    def put(self, *arrays):
        for array in arrays:
            self.by_size[array.itemsize] += array.tobytes()

    def words(self, *numbers):
        self.put(np.array(numbers, np.int64).astype("<u4"))

    def counted(self, *arrays):
        for array in arrays:
            self.words(len(array))
            self.put(array)

    def guard(self, *arrays):
        self.put(*arrays, *(np.array([self.guard_count]).astype(t) for t in ("<u4", "<u2", "u1")))
        self.guard_count += 1

    def finish(self):
        padded = [bytes(stream) + bytes(-len(stream) % 4) for stream in self.by_size.values()]
        halves, eighths, end = np.cumsum([len(stream) // 4 for stream in padded])
        return struct.pack("<3I", end, halves, eighths) + b"".join(padded)


def interleave(mesh):
    vertices = np.zeros(len(mesh.positions) if mesh else 0, VERTEX)
    if not len(vertices):
        return vertices
    tangents = rows(mesh.tangents, "<f4", 4)
    columns = {"position": mesh.positions, "normal": mesh.normals, "uv": mesh.uvs}
    columns |= {"second_uv": mesh.second_uvs, "color": mesh.colors}
    columns |= {"tangent": tangents[:, :3], "sign": tangents[:, 3]}
    for name, values in columns.items():
        if len(values):
            vertices[name] = values
    used = [0] * len(vertices)
    for vertex, bone, weight in mesh.influences:
        group, place = divmod(used[vertex], 4)
        vertices["groups"]["bones"][vertex, group, place] = bone
        vertices["groups"]["weights"][vertex, group, place] = weight
        used[vertex] += 1
    return vertices


def put_primitives(out, mesh, is_wide):
    primitives = rows(mesh.primitives, "<u4", 3)
    if is_wide:
        out.counted(primitives, rows(mesh.indices, "<u4", 1))
    else:
        out.counted(primitives[:, :2].astype("<u2"))
        out.put(primitives[:, 2])
        out.counted(rows(mesh.indices, "<u2", 1))


def put_normals(out, mesh, count, version):
    normals = rows(mesh.normals if len(mesh.normals) else np.zeros((count, 3)), "<f4", 3)
    out.put(normals[:count], np.zeros(count if version >= 22 else 0, "u1"))


def put_geometry(out, mesh, version, buffer_offset):
    out.guard()
    out.words(mesh.frames, mesh.material_frames, mesh.parent, *[0] * 9, 1)
    own = 0 if version >= 27 else None
    if version >= 27:
        out.words(buffer_offset, len(mesh.positions), VERTEX.itemsize)
    positions = rows(mesh.positions, "<f4", 3)[: 0 if mesh.kind == SKIN else own]
    if mesh.parent >= 0:
        out.words(*[mesh.borrowed] * (4 if version >= 26 else 2))
    else:
        out.counted(positions, rows(mesh.uvs, "<f4", 2)[:own])
        if version >= 26:
            out.counted(rows(mesh.second_uvs, "<f4", 2)[:own])
            out.counted(rows(mesh.colors, "u1", 4).view("<u4")[:own])
        put_normals(out, mesh, len(positions), version)
    put_primitives(out, mesh, version >= 26)
    flags = HAS_COLOR * bool(len(mesh.colors)) | HAS_SECOND_UV * bool(len(mesh.second_uvs))
    out.words(0, mesh.frame_size, mesh.flags | (flags if version >= 27 else 0))
    out.guard()


def put_skin(out, mesh, version):
    if mesh.parent >= 0:
        out.words(mesh.borrowed, 1, 1, 1)
    else:
        if version >= 27:
            out.words(8)
        else:
            out.counted(rows(mesh.positions, "<f4", 3))
            put_normals(out, mesh, len(mesh.positions), version)
        # Version 28 relies on the vertex buffer alone, and 27 on the lists.
        vertices, bones, weights = (
            a[: 0 if version == 28 else None] for a in mesh.influence_arrays()
        )
        out.counted(rows(mesh.inverse_binds, "<f4", 16), vertices)
        out.put(bones, weights)
        out.counted(rows(mesh.bones, "<i4", 1))
    out.guard()


def put_mesh(out, mesh, version, buffer_offset):
    out.words(mesh.kind if mesh else NULL)
    if mesh and mesh.kind == DECAL:
        if version < 20:
            out.guard()
            out.words(*[0] * 15)
        put_primitives(out, mesh, is_wide=False)
        if version < 20:
            out.guard(np.zeros(3, "<u4"))
        out.words(1, 0)
        out.guard(np.array([1, 0, 0, 0, 0, 1, 0, 0, 0], "<f4"))
    elif mesh:
        put_geometry(out, mesh, version, buffer_offset)
        if mesh.kind == SKIN:
            put_skin(out, mesh, version)
        if mesh.kind == SORTED:
            out.counted(np.array([[0, 1, 0, 0, 0, 0, -1, -1]], "<i4"), *np.zeros((4, 1, 1), "<i4"))
            out.guard(np.array([1], "<i4"))


def put_tables(out, tables, version):
    v = tables.vectors
    nothing, zero = np.zeros(0, "<i4"), np.zeros(1, "<i4")
    lists = rows([(name, slot, 0, 0, 0) for name, slot in tables.frame_lists], "<i4", 5)
    out.words(len(v["nodes"]), len(v["objects"]), 0, 1, len(lists))
    scales = [v["uniform_scales"], v["aligned_scales"], v["scale_factors"], v["scale_rotations"]]
    ground = [v["ground_translations"], v["ground_rotations"]]
    if version >= 22:
        out.words(len(v["rotations"]), len(v["translations"]), *map(len, scales[:3]))
    else:  # each moving node has both kinds of key, and the ground frames follow them
        out.words(len(v["nodes"]) + len(v["rotations"]) + len(ground[0]))
    out.words(*[len(ground[0])] * (version >= 24))
    out.words(len(v["states"]), 0, len(v["triggers"]), len(v["details"]), len(tables.meshes))
    out.words(*[tables.old_skin_count] * (version < 23), len(tables.names), 2, 0)
    keys = [v["translations"], v["rotations"], *ground * (version < 22)]
    sections = [
        [nothing],
        [np.array([1.5, 1, 0.5, 0, -2, 0.5, 0, -2, 1, 3, 4], "<f4")],
        *([v["nodes"]], [v["objects"]], [nothing], [lists]),
        [v["first_nodes"], v["first_objects"], zero],
        [v["node_counts"], v["object_counts"], zero],
        [v["default_rotations"], v["default_translations"], *keys],
        *[scales] * (version >= 22),
        *[ground] * (version >= 24),
        *([v["states"]], [nothing], [v["triggers"]]),
        [v["details"][:, : 13 if version >= 26 else 7]],
    ]
    for arrays in sections:
        out.guard(*arrays)


def pack_sets(sets):
    return b"".join(struct.pack(f"<{2 + len(words)}I", 0, len(words), *words) for words in sets)


def pack_sequence(scalars, sets):
    return struct.pack("<iIif10if", *scalars) + pack_sets([*sets[:3], [], [1], *sets[3:]])


def pack_old_sequence(scalars, sets, tables):
    name, flags, key_count, duration, priority, ground, ground_count, base, _, _, *rest = scalars
    first_key = len(tables.vectors["nodes"])
    first_ground = first_key + len(tables.vectors["rotations"])
    head = name, key_count, duration, flags & BLEND, flags & CYCLIC, False, priority
    starts = first_ground + ground, ground_count, first_key + base
    packed = struct.pack("<iif3?8if", *head, *starts, *rest)
    return packed + pack_sets([sets[0], [], [], *sets[3:]])


def encode_dts(tables, version):
    out = Streams()
    put_tables(out, tables, version)
    buffers = [interleave(mesh).tobytes() if version >= 27 else b"" for mesh in tables.meshes]
    if version >= 27:
        out.put(np.array([48, 60, 56, 2, VERTEX.itemsize], "<i2"))
        out.counted(np.frombuffer(b"".join(buffers), "u1"))
    offsets = np.cumsum([0, *map(len, buffers)])
    for mesh, offset in zip(tables.meshes, offsets, strict=False):
        put_mesh(out, mesh, version, offset)
    out.guard()
    out.guard(np.frombuffer(b"".join(encoded(name) + b"\0" for name in tables.names), "u1"))

    if version < 23:  # which skins each detail has, and then the skins
        out.guard(np.zeros(2 * len(tables.vectors["details"]), "<i4"))
        out.guard()

    pieces = [struct.pack("<HH", version, 124), out.finish()]
    pieces.append(struct.pack("<I", len(tables.sequences)))
    for scalars, sets in tables.sequences:
        is_old = version < 22
        pieces.append(
            pack_old_sequence(scalars, sets, tables) if is_old else pack_sequence(scalars, sets)
        )
    count = len(tables.materials)
    pieces.append(struct.pack("<BI", 1, count))
    pieces += [bytes([len(encoded(name))]) + encoded(name) for name, _ in tables.materials]
    maps = [flags for _, flags in tables.materials] + [
        tables.reflectance_maps.get(i, i) for i in range(count)
    ]
    maps += [-1] * count * (3 if version == 25 else 2)
    amounts = np.ones(count * (2 if version >= 21 else 1), "<f4")
    return b"".join([*pieces, np.array(maps, np.int64).astype("<u4").tobytes(), amounts.tobytes()])
