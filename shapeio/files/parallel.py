"""Working through many files on all cores, with a progress bar where someone is watching."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ..errors import import_extra

Item = TypeVar("Item")
Result = TypeVar("Result")

_TASKS_PER_THREAD = 64
_LONG_JOB = 100


def in_parallel(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    threads: int | None,
    progress: bool | None,
) -> Iterable[Result]:
    """The results in order. Each thread holds one item's data at a time.

    With `progress` None, a bar is shown where someone is watching and tqdm is installed.
    """
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    results = _results(work, items, threads or _usable_cores())
    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not (is_watched if progress is None else progress):
        return results
    try:
        tqdm = import_extra("tqdm", "progress", "a progress bar").tqdm
    except ImportError as error:
        if progress:
            raise
        if len(items) >= _LONG_JOB:
            print(f"working through {len(items):,} files; {error}", file=sys.stderr)
        return results
    bar: Iterable[Result] = tqdm(
        results, total=len(items), unit="file", leave=bool(progress), delay=0 if progress else 0.5
    )
    return bar


def _results(
    work: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> Iterator[Result]:
    pool = ThreadPoolExecutor(threads, "shapeio")
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) >= threads * _TASKS_PER_THREAD:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _usable_cores() -> int:
    """More threads than 8 would mostly wait for the GIL, each with a file in memory."""
    has_affinity = hasattr(os, "sched_getaffinity")
    return min(len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1, 8)
