"""`scan`: a row for each model in a folder or an archive."""

from __future__ import annotations

from ..files.archive import StrPath
from ..files.parallel import in_parallel
from ..games.beamng.twins import Preference
from ..limits import DEFAULT_LIMITS, Limits
from ..scene import Scene
from ..views.tables import Row, Table, summary
from .finding import FAILURES, Candidate, find_models

_COLUMNS = ["file", *summary(Scene()), "error"]


def scan(
    source: StrPath,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    prefer: Preference | None = ".cdae",
    limits: Limits = DEFAULT_LIMITS,
) -> Table:
    """Load every model in a folder, its subfolders and its archives, or in one archive.

    A row has the `file`, which `load` takes; its format, version, counts, bounds and warnings; and
    `error`, which is None unless the file could not be read. No scene is kept. A .dae and the
    file compiled from it get one row: see `without_twins`.

    `threads` defaults to the number of cores. A progress bar needs tqdm, and by default appears in
    a terminal or a notebook when the scan takes a while.
    """
    rows = in_parallel(_row, find_models(source, limits, prefer), threads, progress)
    return Table(filter(None, rows), _COLUMNS)


def _row(candidate: Candidate) -> Row | None:
    row: Row = dict.fromkeys(_COLUMNS) | {"file": candidate.path, "warnings": []}
    try:
        scene = candidate.load()
        return None if scene is None else row | summary(scene)
    except FAILURES as error:
        return row | {"error": candidate.describe(error)}
