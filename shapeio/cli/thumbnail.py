"""`shapeio thumbnail`."""

from __future__ import annotations

import argparse
from typing import get_args

from ..errors import ShapeError
from ..views.thumbnail import VIEWS, BackFaces
from . import common


def add_parser(commands: common.Commands) -> common.Parser:
    parser = common.add_command(
        commands,
        "thumbnail",
        "draw a model as a PNG file",
        "truck.cdae truck.png",
        "fish.awd fish.png --size 800x600 --view 60,10 --clip swim --time 0.5",
    )
    parser.add_argument("file", metavar="FILE", type=common.one_path)
    parser.add_argument("output", metavar="OUT", nargs="?", help="default: NAME.png, here")
    parser.add_argument("--size", type=_size, default=512, help="N or WIDTHxHEIGHT; default: 512")
    parser.add_argument(
        "--view",
        type=_view,
        default="corner",
        help=f"{', '.join(VIEWS)}; degrees AROUND,ABOVE; or a direction X,Y,Z",
    )
    parser.add_argument("--clip", help="the name or index of a clip to pose it by")
    parser.add_argument("--time", type=float, default=0.0, help="seconds into the clip")
    parser.add_argument("--back-faces", choices=get_args(BackFaces), default="show")
    common.add_lod_option(parser)
    common.add_asset_options(parser, by_default=True)
    common.add_level_options(parser)
    return parser


def _size(text: str) -> int | tuple[int, int]:
    width, _, height = text.partition("x")
    if not (width + height).isdecimal() or not width:
        raise argparse.ArgumentTypeError(f"expected N or WIDTHxHEIGHT, not {text!r}")
    return int(width), int(height or width)


def _view(text: str) -> str | list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        return text


def run(options: argparse.Namespace) -> int:
    if options.output is not None and not options.output.lower().endswith(".png"):
        raise common.UsageError(f"{options.output}: the name must end in .png")
    scene, clip = common.load_scene(options.file, options), options.clip
    is_name = clip is None or any(each.name == clip for each in scene.animations)
    if not is_name and clip.isdecimal() and int(clip) < len(scene.animations):
        clip = int(clip)
    try:
        picture = scene.thumbnail(
            options.size,
            view=options.view,
            lod=common.chosen_lod(scene, options.lod) or 0,
            animation=clip,
            time=options.time,
            back_faces=options.back_faces,
        )
    except ShapeError:
        raise
    except (LookupError, ValueError) as error:
        raise common.UsageError(error.args[0]) from None
    picture.save(options.output or f"{common.safe_name(scene.name)}.png")
    common.report_warnings(options.file, [*scene.warnings, *picture.warnings])
    return 0
