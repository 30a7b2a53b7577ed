"""Every real file that loads, as Blender evaluates it."""

from functools import partial

import bpy

import shapeio
from tests.real_files import CORPUS, each_real_file

from .support import assert_matches_flatten, import_file


@each_real_file()
def test_evaluated_vertices_match_flatten(key):
    scene = shapeio.load(CORPUS / key, assets=True).for_display()
    assert_matches_flatten(scene, partial(import_file, CORPUS / key))
    assert not [mesh.name for mesh in bpy.data.meshes if mesh.validate()]
