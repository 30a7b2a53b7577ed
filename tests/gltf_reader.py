"""Reads a .glb file back and poses it as the glTF specification says, without shapeio."""

import io
import json
import struct

import numpy as np
import PIL.Image
from trimesh.transformations import quaternion_matrix, quaternion_slerp

DTYPES = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def _matrix(translation, rotation, scale):
    matrix = quaternion_matrix(np.roll(rotation, 1))
    matrix[:3, :3] *= scale
    matrix[:3, 3] = translation
    return matrix


class Glb(dict):
    """The JSON, with access to what it refers to."""

    def __init__(self, path):
        data = path.read_bytes()
        (size,) = struct.unpack_from("<I", data, 12)
        super().__init__(json.loads(data[20 : 20 + size]))
        self.binary = data[28 + size :]

    def view(self, index):
        view = self["bufferViews"][index]
        return self.binary[view["byteOffset"] :][: view["byteLength"]]

    def array(self, index):
        accessor = self["accessors"][index]
        values = np.frombuffer(self.view(accessor["bufferView"]), DTYPES[accessor["componentType"]])
        return values.reshape(-1, WIDTHS[accessor["type"]])

    def image_file(self, texture_info):
        return self.view(
            self["images"][self["textures"][texture_info["index"]]["source"]]["bufferView"]
        )

    def pixels(self, texture_info):
        return np.asarray(PIL.Image.open(io.BytesIO(self.image_file(texture_info))).convert("RGBA"))

    def world_matrices(self, nodes=None):
        nodes, worlds = nodes or self["nodes"], {}
        pending = [(root, np.identity(4)) for root in self["scenes"][0]["nodes"]]
        for index, parent in pending:
            node = nodes[index]
            rotation = node.get("rotation", [0, 0, 0, 1])
            local = _matrix(node.get("translation", 0), rotation, node.get("scale", 1))
            worlds[index] = parent @ local
            pending += [(child, worlds[index]) for child in node.get("children", [])]
        return worlds

    def corners(self, clip=None, time=0):
        """(triangles, 3, 3) in world space, counter-clockwise."""
        nodes = [dict(node) for node in self["nodes"]]
        for channel in [] if clip is None else self["animations"][clip]["channels"]:
            sampler, target = (
                self["animations"][clip]["samplers"][channel["sampler"]],
                channel["target"],
            )
            nodes[target["node"]][target["path"]] = self._sample(sampler, target["path"], time)
        worlds, corners = self.world_matrices(nodes), []
        for index, node in enumerate(nodes):
            for primitive in self["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []:
                triangles = self.array(primitive["indices"]).reshape(-1, 3)
                for world in worlds[index] @ self._instances(node):
                    points = self._points(node, primitive, worlds, world)[triangles]
                    corners.append(points[:, ::-1] if np.linalg.det(world) < -1e-12 else points)
        return np.concatenate(corners)

    def _instances(self, node):
        extension = node.get("extensions", {}).get("EXT_mesh_gpu_instancing")
        if extension is None:
            return np.identity(4)[None]
        names = "TRANSLATION", "ROTATION", "SCALE"
        parts = (self.array(extension["attributes"][name]) for name in names)
        return np.array([_matrix(*each) for each in zip(*parts, strict=True)])

    def _sample(self, sampler, path, time):
        times = self.array(sampler["input"])[:, 0]
        values = self.array(sampler["output"]).reshape(len(times), -1).astype(float)
        before, fraction = divmod(np.interp(time, times, np.arange(len(times))), 1)
        start, end = values[int(before)], values[min(int(before) + 1, len(times) - 1)]
        if sampler["interpolation"] == "STEP":
            return start
        if path == "rotation":
            return quaternion_slerp(start, end, fraction)
        return start + (end - start) * fraction

    def _points(self, node, primitive, worlds, matrices):
        attributes = primitive["attributes"]
        points = self.array(attributes["POSITION"])
        weights = node.get("weights", self["meshes"][node["mesh"]].get("weights", []))
        for weight, target in zip(weights, primitive.get("targets", []), strict=True):
            points = points + weight * self.array(target["POSITION"])
        if "skin" in node:
            skin = self["skins"][node["skin"]]
            binds = self.array(skin["inverseBindMatrices"]).reshape(-1, 4, 4).transpose(0, 2, 1)
            joints = np.array([worlds[joint] for joint in skin["joints"]]) @ binds
            indices, shares = (
                np.hstack(
                    [self.array(i) for name, i in attributes.items() if name.startswith(kind)]
                )
                for kind in ("JOINTS", "WEIGHTS")
            )
            matrices = np.einsum("nk,nkij->nij", shares, joints[indices])
        return (matrices[..., :3, :3] @ points[..., None])[..., 0] + matrices[..., :3, 3]
