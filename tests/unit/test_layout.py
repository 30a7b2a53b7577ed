"""The package's imports run one way, and its old module names still work."""

import ast
import importlib
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import shapeio
from shapeio._aliases import HOMES, RENAMED
from tests.real_files import PROJECT

PACKAGE = Path(shapeio.__file__).parent
ROWS = (
    "_version _aliases _core errors limits text arrays files images model scene geometry games "
    "export views loading maps batch cli __main__ __init__"
)
"""Each imports only from those before it."""


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


MODULES = {name_of(path): ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py")}


def imported_by(module, statement):
    base = resolve_name("." * statement.level + (statement.module or ""), module.rpartition(".")[0])
    for alias in statement.names:
        options = f"{base}.{alias.name}", f"{base}.{alias.name}.__init__", base
        found = [each for each in options if each in MODULES or each == "shapeio._core"]
        yield found[0] if found else f"{base}.__init__"


def imports_of(module):
    """The front door's own methods and their annotations may look upwards."""
    statements = MODULES[module].body if module == "shapeio.scene" else ast.walk(MODULES[module])
    relative = (each for each in statements if isinstance(each, ast.ImportFrom) and each.level)
    return {name for statement in relative for name in imported_by(module, statement)}


def test_each_row_imports_only_from_those_below_it():
    def row(module):
        return ROWS.split().index(module.split(".")[1])

    upwards = [(m, other) for m in MODULES for other in imports_of(m) if row(other) > row(m)]
    assert upwards == []


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: imports_of(module) for module in MODULES}).static_order()
    assert set(order) >= MODULES.keys()


def test_no_game_imports_another():
    games = {path.name for path in (PACKAGE / "games").iterdir() if path.is_dir()} - {"maps"}
    for module in MODULES:
        for other in imports_of(module) if module.startswith("shapeio.games.") else ():
            assert games & set(other.split(".")) <= set(module.split(".")), (module, other)


def test_only_the_front_door_imports_inside_functions():
    def has_inner_import(tree):
        functions = (each for each in ast.walk(tree) if isinstance(each, ast.FunctionDef))
        inner = (each for function in functions for each in ast.walk(function))
        return any(isinstance(each, ast.ImportFrom | ast.Import) for each in inner)

    assert [name for name, tree in MODULES.items() if has_inner_import(tree)] == ["shapeio.scene"]


def test_few_modules_lie_loose():
    assert len(list(PACKAGE.glob("*.py"))) <= 10


@pytest.mark.parametrize("old", HOMES)
def test_an_old_module_holds_the_names_of_its_new_home(old):
    alias, home = (importlib.import_module(f"shapeio.{name}") for name in (old, HOMES[old][0]))
    names = [name for name in vars(home) if not name.startswith("_")]
    assert names
    kept = set(names) - RENAMED.get(old, {}).keys()
    assert all(getattr(alias, name) is getattr(home, name) for name in kept)


def test_old_functions_take_their_old_arguments():
    from shapeio.assets import add_assets
    from shapeio.keys import sample

    truck = shapeio.load(PROJECT / "examples/truck.cdae")
    assert not any("definition" in material.extras for material in truck.materials)
    add_assets(truck, True, shapeio.Limits())
    assert all("definition" in material.extras for material in truck.materials)
    channel = shapeio.load(PROJECT / "examples/fish.awd").animations[0].channels[0]
    assert sample(channel, channel.times[2]) == pytest.approx(channel.values[2], abs=1e-6)


def test_an_old_module_is_still_an_attribute_of_the_package():
    assert shapeio.__getattr__("archive").Archive is shapeio.Archive
    assert not hasattr(shapeio, "archives")
