"""Medians, and the table that compares them."""

import gc
import statistics
import subprocess
import sys
import time
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    against: str
    medians: str
    ratio: str
    target: str = ""
    is_met: bool | None = None


def median_seconds(*calls, repeats=41):
    """The calls take turns, so that a busy moment slows them alike. The first round warms up."""
    samples = [[] for _ in calls]
    for _ in range(repeats + 1):
        for call, seconds in zip(calls, samples, strict=True):
            start = time.perf_counter()
            call()
            seconds.append(time.perf_counter() - start)
    gc.collect()
    return [statistics.median(seconds[1:]) for seconds in samples]


def figures(ours, theirs, unit):
    scale = {"s": 1, "ms": 1e3, "MB": 1e-6, "GB": 1e-9}[unit]
    return f"{ours * scale:.4g} {unit}, {theirs * scale:.4g} {unit}"


def compared(work, against, ours, theirs, unit="ms"):
    return Row(work, against, figures(ours, theirs, unit), f"{ours / theirs:.2f}")


def speedup(work, against, ours, theirs, unit="ms"):
    return Row(work, against, figures(ours, theirs, unit), f"{theirs / ours:.3g} times faster")


def at_most(limit, work, against, ours, theirs, unit="ms"):
    row = compared(work, against, ours, theirs, unit)
    return row._replace(target=f"≤ {limit}", is_met=ours / theirs <= limit)


def faster(factor, work, against, ours, theirs, unit="ms"):
    row = speedup(work, against, ours, theirs, unit)
    return row._replace(target=f"≥ {factor}", is_met=theirs / ours >= factor)


def python_output(code, *arguments):
    """Blender's log would bury the tables, so what goes to stderr shows only on a failure."""
    command = [sys.executable, "-c", code, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode:
        sys.exit(result.stderr or f"a measuring process ended with code {result.returncode}")
    return result.stdout


_PEAK_OF_LOAD = """
import sys, shapeio, shapeio.loading
def status(field):
    return next(1024 * int(line.split()[1]) for line in open("/proc/self/status") if field in line)
with open("/proc/self/clear_refs", "w") as file:
    file.write("5")  # forgets the peak so far
before = status("VmRSS")
shapeio.load(sys.argv[1])
print(status("VmHWM") - before)
"""


def peak_bytes_of_load(path):
    """What the first load in a new process adds to its resident memory. Linux only."""
    return int(python_output(_PEAK_OF_LOAD, path))


def print_table(rows):
    """Returns the rows that miss their targets."""
    print("| Work | Against | Medians | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    missed = []
    for row in rows:
        verdict = {True: "yes", False: "**no**", None: ""}[row.is_met]
        print("|", " | ".join([*row[:-1], verdict]), "|", flush=True)
        if verdict == "**no**":
            missed.append(row)
    return missed
