"""What the commands share: options, messages and JSON."""

from __future__ import annotations

import argparse
import json
import math
import os
import re
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from ..batch import FAILURES, describe_failure, list_models
from ..files.archive import is_archive, search_key
from ..files.search import Assets
from ..games.beamng.twins import Preference
from ..limits import Limits
from ..loading import list_levels, load
from ..model import Lod
from ..text import counted, printable
from .console import expand_wildcards

if TYPE_CHECKING:
    from ..scene import Scene

Commands: TypeAlias = "argparse._SubParsersAction[Parser]"

FAILED = 1

_PREFERENCES: dict[str, Preference | None] = {"cdae": ".cdae", "dae": ".dae", "both": None}
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


class UsageError(Exception):
    """A mistake in the command line."""


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, epilog: str, **options: Any) -> None:
        options["formatter_class"] = argparse.RawDescriptionHelpFormatter
        super().__init__(prog, description=description, epilog=epilog, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def add_command(commands: Commands, name: str, purpose: str, *examples: str) -> Parser:
    epilog = "\n".join(["examples:", *(f"  shapeio {name} {example}" for example in examples)])
    parser = commands.add_parser(name, help=purpose, description=purpose, epilog=epilog)
    parser.set_defaults(quiet=False)
    parser.add_argument(
        "--limit",
        action="append",
        default=[],
        type=_limit,
        metavar="NAME=N",
        help="change one of shapeio.Limits, for files that you trust",
    )
    return parser


def add_asset_options(parser: Parser, by_default: bool) -> None:
    """`by_default`: whether side files are looked for unless the user declines."""
    group = parser.add_mutually_exclusive_group()
    parser.set_defaults(finds_assets=by_default)
    group.add_argument(
        "--assets",
        action="append",
        default=[],
        metavar="PATH",
        help="look for materials, textures and clips around the model, and in this folder or zip",
    )
    if by_default:
        group.add_argument(
            "--no-assets", dest="finds_assets", action="store_false", help="open no other file"
        )


def add_level_options(parser: Parser) -> None:
    group = parser.add_argument_group("for a BeamNG level")
    group.add_argument("--level", metavar="NAME", help="which one, if there are several")
    group.add_argument(
        "--region",
        nargs=4,
        type=float,
        metavar=("X0", "Y0", "X1", "Y1"),
        help="only what lies in this rectangle",
    )
    group.add_argument(
        "--shape-lod", type=_whole, default=0, metavar="N", help="the LOD of its shapes; default: 0"
    )
    group.add_argument(
        "--terrain-step", type=_positive, metavar="N", help="take every Nth sample of the terrain"
    )
    group.add_argument("--no-forest", dest="forest", action="store_false", help="leave it out")
    group.add_argument("--no-roads", dest="roads", action="store_false", help="leave them out")


def level_options_of(options: argparse.Namespace) -> dict[str, Any]:
    """As `load` takes them."""
    region = options.region and tuple(options.region)
    if region and not (region[0] < region[2] and region[1] < region[3]):
        raise UsageError("--region takes the least x and y, and then the greatest")
    return {
        "name": options.level,
        "region": region,
        "lod": options.shape_lod,
        "terrain_step": options.terrain_step,
        "forest": options.forest,
        "roads": options.roads,
    }


def add_batch_options(parser: Parser) -> None:
    parser.add_argument(
        "-j", "--threads", type=_positive, metavar="N", help="default: one for each core"
    )
    parser.add_argument(
        "--prefer",
        choices=_PREFERENCES,
        default="cdae",
        help="which to take of a .dae and the file compiled from it; default: cdae",
    )
    parser.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar; default: in a terminal",
    )


def add_lod_option(parser: Parser, default: str = "0, the best") -> None:
    parser.add_argument(
        "--lod",
        metavar="N|NAME",
        help=f"a visible LOD's number, or any LOD's name; default: {default}",
    )


def one_path(pattern: str) -> str:
    """The type of an argument that names one input."""
    first, *others = expand_wildcards([pattern])
    if others:
        raise argparse.ArgumentTypeError(f"expected one, but {pattern} matches {len(others) + 1}")
    return first


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not {text!r}")
    return int(text)


def _whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number from 0 up, not {text!r}")
    return int(text)


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    names = [field.name for field in fields(Limits)]
    if name not in names or not value.isdecimal() or int(value) >= 1 << 63:
        raise argparse.ArgumentTypeError(f"expected NAME=N with one of {', '.join(names)}")
    return name, int(value)


def limits_of(options: argparse.Namespace) -> Limits:
    return Limits(**dict(options.limit))


def preference_of(options: argparse.Namespace) -> Preference | None:
    return _PREFERENCES[options.prefer]


def assets_of(options: argparse.Namespace) -> Assets | None:
    is_wanted = options.assets or options.finds_assets
    return Assets(options.assets, limits_of(options)) if is_wanted else None


def load_scene(path: str, options: argparse.Namespace) -> Scene:
    try:
        scene = load(
            path, assets=assets_of(options), limits=limits_of(options), **level_options_of(options)
        )
    except IsADirectoryError as error:
        error.strerror = "this folder is no level or map; `shapeio scan` lists the models in it"
        raise
    if scene.format == "level" and not (options.level or options.quiet):
        _mention_models(path, scene, options)
    return scene


def chosen_lod(scene: Scene, choice: str | None) -> int | Lod | None:
    """What --lod means in this scene."""
    if choice is None:
        return None
    if not re.fullmatch(r"-?\d+", choice):
        for lod in scene.lods:
            if lod.name.casefold() == choice.casefold():
                return lod
        names = ", ".join(lod.name for lod in scene.lods) or "none"
        raise UsageError(f"there is no LOD {choice!r}: the scene has {names}")
    try:
        scene.drawn_nodes(int(choice))
    except IndexError as error:
        raise UsageError(str(error)) from None
    return int(choice)


def safe_name(name: str) -> str:
    """A name from a file as one part of a path, on any system."""
    name = "".join(c if c.isprintable() and c not in '<>:"/\\|?*' else "_" for c in name)
    name = name.rstrip(". ") or "_"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name


def complain(message: str) -> None:
    print(f"shapeio: {printable(message)}", file=sys.stderr)


def report_failure(error: BaseException, file: str | None = None) -> None:
    file = file or getattr(error, "file", None) or getattr(error, "filename", None)
    complain(f"{file}: {describe_failure(error)}" if file else describe_failure(error))


def report_warnings(file: str, warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain(f"{file}: warning: {warning}")


def mention_levels(source: str, opened: Collection[str], options: argparse.Namespace) -> None:
    """Work on all of a mod's models leaves its levels out, since each places them all again."""
    if source in opened:
        return
    with suppress(*FAILURES):
        for name in list_levels(source, limits_of(options)):
            complain(f"{source}: there is also a level, which `convert --level {name}` takes")


def _mention_models(source: str, level: Scene, options: argparse.Namespace) -> None:
    """A mod opens as its level, though the user may have meant a vehicle beside it."""
    if not (is_archive(source) or os.path.isdir(os.path.join(source, "levels"))):
        return
    models = list_models(source, limits=limits_of(options))
    start = os.path.abspath(source)
    paths = (search_key(str(each).removeprefix(start)) for each in models)
    if count := sum("levels" not in path.split("/") for path in paths):
        others = counted(count, "model")
        complain(f"{source}: taking level {level.name}; `shapeio scan` lists {others} beside it")


def print_json(value: Any, indent: int | None = 2) -> None:
    """Strict JSON in ASCII, with null for a number that is not finite."""
    print(json.dumps(_strict(value), indent=indent))


def _strict(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    return list(map(_strict, value)) if isinstance(value, list | tuple) else value
