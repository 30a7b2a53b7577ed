"""The corpus of real files, which lives outside the project and may be absent."""

import json
import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("SHAPEIO_CORPUS", PROJECT.parent / "shared" / "corpus"))
HAS_CORPUS = (CORPUS / "expected.json").is_file()
EXPECTED = json.loads((CORPUS / "expected.json").read_text("utf-8")) if HAS_CORPUS else {}

needs_corpus = pytest.mark.skipif(
    not HAS_CORPUS, reason="the corpus of real files is absent; set SHAPEIO_CORPUS"
)

CASES, RELEASED = CORPUS.parent / "cases", CORPUS.parent / "released"
needs_cases = pytest.mark.skipif(
    not CASES.is_dir(), reason="the cases beside the corpus are absent; set SHAPEIO_CORPUS"
)


def real_file(ending):
    """The path of the one model in the corpus whose path ends so."""
    (key,) = [key for key in EXPECTED if f"/{key}".endswith(f"/{ending}")]
    return CORPUS / key


def each_real_file(keep=lambda key, want: "error" not in want):
    """Runs a test with `key`, the path within the corpus, for each file that `keep` accepts."""
    keys = [key for key, want in EXPECTED.items() if keep(key, want)]
    return lambda test: needs_corpus(pytest.mark.parametrize("key", keys or ["absent"])(test))
