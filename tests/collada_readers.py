"""Readers of COLLADA that are not ours. The schema is the copy that pycollada installs."""

import io
import warnings
from functools import cache

import collada
from collada.schema import ColladaValidator
from lxml import etree


@cache
def _schema():
    return ColladaValidator().COLLADA_SCHEMA_1_4_1_INSTANCE


def schema_errors(data):
    _schema().validate(etree.parse(io.BytesIO(data), etree.XMLParser(huge_tree=True)))
    return [error.message for error in _schema().error_log]


def pycollada_triangle_count(data):
    """Of all instances, in all LODs. pycollada raises on whatever it finds wrong."""
    with warnings.catch_warnings(action="ignore", category=PendingDeprecationWarning):
        scene = collada.Collada(io.BytesIO(data)).scene
        meshes = [*scene.objects("geometry"), *(s.geometry for s in scene.objects("controller"))]
        return sum(len(part) for mesh in meshes for part in mesh.primitives())
