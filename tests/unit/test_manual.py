"""The examples of docs/python.md and docs/cli.md, and the tour."""

import doctest
import re
import shlex
import shutil
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO

import pytest

from shapeio.cli import main
from tests.real_files import PROJECT
from tests.tools import require_module

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture(autouse=True)
def project_copy(tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(PROJECT))


@pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")
def test_python_page():
    page = str(PROJECT / "docs" / "python.md")
    results = doctest.testfile(page, module_relative=False, optionflags=FLAGS, encoding="utf-8")
    assert results.attempted > 0
    assert results.failed == 0


def test_cli_page():
    page = (PROJECT / "docs" / "cli.md").read_text("utf-8")
    examples = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", page, re.MULTILINE)
    assert examples
    code = 0
    for command, expected in examples:
        if command == "echo $?":
            assert code == int(expected)
            code = 0
            continue
        assert code == 0
        with redirect_stdout(StringIO()) as output, redirect_stderr(output):
            code = main(shlex.split(command)[1:])
        found = output.getvalue().replace("examples\\", "examples/")
        assert doctest.OutputChecker().check_output(expected, found, FLAGS), found
    assert code == 0


@pytest.mark.external
def test_tour_runs_and_shows_pictures():
    require_module("nbclient")
    import nbclient
    import nbformat

    notebook = nbformat.read("examples/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd="examples", timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", ()) for output in outputs) >= 4
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
