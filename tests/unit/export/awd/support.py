"""Scenes made by hand, and their way through an AWD file."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import shapeio
from shapeio import Mesh, Node, Primitive, Scene, Vertices

POSITIONS = np.float32([[0, 0, 0], [2, 0, 0], [0, 3, 1], [2, 3, 5]])
TRIANGLES = np.uint16([[0, 1, 2], [2, 1, 3]])
UVS = np.float32([[0, 0], [1, 0], [0, 1], [1, 0.75]])


def sheet(material=None, **attributes):
    vertices = Vertices(POSITIONS, **{"uv_sets": [UVS], **attributes})
    return Mesh("sheet", primitives=[Primitive(vertices, TRIANGLES, material)])


def scene_of(*nodes, **elements):
    return Scene(nodes=list(nodes) or [Node("sheet", mesh=0)], **{"meshes": [sheet()], **elements})


def saved(scene, **options):
    """The file's bytes, and the losses."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", shapeio.ExportWarning)
        losses = scene.save(Path(folder, "out.awd"), **options)
        return Path(folder, "out.awd").read_bytes(), losses


def reloaded(scene, *expected_losses, **options):
    """Each loss must contain the words that are expected for it, in any order."""
    data, losses = saved(scene, **options)
    assert len(losses) == len(expected_losses), losses
    assert all(any(words in loss for loss in losses) for words in expected_losses), losses
    back = shapeio.load(data)
    assert back.warnings == []
    return back


def corners(scene, clip=None, time=0.0):
    """(triangles, 3, 3), right-handed and Y-up."""
    flat = scene.converted(up="Y").flatten(animation=clip, time=time)
    return flat.positions[flat.triangles]


def assert_same_pose(back, scene, clip=None, time=0.0):
    assert_allclose(corners(back, clip, time), corners(scene, clip, time), atol=2e-5)
