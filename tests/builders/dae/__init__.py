"""COLLADA text for tests, including what no exporter should write."""

from .markup import (
    animation,
    clip,
    document,
    element,
    extra,
    geometry,
    material,
    morph,
    node,
    primitive,
    shows,
    skin,
    source,
    triangle,
)
from .samples import seeds

__all__ = [
    "animation",
    "clip",
    "document",
    "element",
    "extra",
    "geometry",
    "material",
    "morph",
    "node",
    "primitive",
    "seeds",
    "shows",
    "skin",
    "source",
    "triangle",
]
