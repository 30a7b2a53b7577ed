"""The examples of docs/writing.md."""

import doctest
import shutil

from tests.real_files import PROJECT


def test_writing_page(tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    page = str(PROJECT / "docs" / "writing.md")
    results = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert results.attempted > 0
    assert results.failed == 0
