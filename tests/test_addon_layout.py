"""The add-on's imports run one way, and its planning needs no Blender."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import shapeio

ADDON = Path(__file__).parents[1] / "blender_addon"
MODULES = sorted(ADDON.rglob("*.py"))
# Each part imports only from itself and from those after it.
PARTS = (
    "__init__",
    "ui",
    "importing",
    "export",
    "upgrading",
    "build",
    "shade",
    "animate",
    "names",
    "plan",
)
BLENDER = {"bpy", "bpy_extras", "bmesh", "mathutils"}

each_module = pytest.mark.parametrize("module", MODULES, ids=lambda p: f"{p.parent.name}/{p.stem}")


def part_of(module):
    return module.relative_to(ADDON).with_suffix("").parts[0]


def imported_by(module):
    """Each imported name in full, split at its dots."""
    package = ".".join(module.relative_to(ADDON.parent).parent.parts)
    for node in ast.walk(ast.parse(module.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*source.split("."), alias.name] for alias in node.names)


@each_module
def test_imports_run_one_way(module):
    used = {name[1] for name in imported_by(module) if name[0] == ADDON.name}
    assert used <= set(PARTS[PARTS.index(part_of(module)) :])


@each_module
def test_only_the_public_api_is_used(module):
    used = {name[1] for name in imported_by(module) if name[0] == "shapeio" and name[1:]}
    assert used <= set(shapeio.__all__)


def test_planning_needs_no_blender():
    used = {name[0] for each in MODULES if part_of(each) == "plan" for name in imported_by(each)}
    assert "numpy" in used
    assert not used & BLENDER


def test_few_modules_lie_loose():
    assert len(list(ADDON.glob("*.py"))) <= 6
