"""The `shapeio` command. Each subcommand is a module with `add_parser` and `run`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence

from .._version import __version__
from ..batch import FAILURES
from . import console, convert, dump, info, scan, thumbnail
from .common import FAILED, Parser, UsageError, complain, report_failure

_INTERRUPTED, _PIPE_CLOSED = 130, 141

_EXAMPLES = """\
examples:
  shapeio info truck.cdae
  shapeio convert mod.zip/art/shapes/truck.cdae truck.glb
  shapeio scan mods --csv

The exit code is 0 on success, 1 if any file failed, and 2 for a mistake in the command.
"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    parser = Parser("shapeio", "Inspect and convert the models and maps of games.", _EXAMPLES)
    parser.add_argument("--version", action="version", version=f"shapeio {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True, parser_class=Parser)
    for command in info, dump, convert, thumbnail, scan:
        command.add_parser(commands).set_defaults(run=command.run)
    parser.set_defaults(marks_utf8=console.use_utf8())

    try:
        return _run(parser.parse_args(argv))
    except UsageError as error:
        complain(str(error))
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED


def _run(options: argparse.Namespace) -> int:
    try:
        code: int = options.run(options)
        sys.stdout.flush()
    except (*FAILURES, ImportError) as error:
        if not console.is_closed_pipe(error):
            report_failure(error)
            return FAILED
        # Python flushes once more as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return code
