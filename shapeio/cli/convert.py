"""`shapeio convert`."""

from __future__ import annotations

import argparse
import errno
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..batch import FAILURES, Candidate, find_models, in_parallel, is_collection, one_of_twins
from ..export import WRITERS, save, writer_for
from ..files.archive import locate, search_key
from ..files.search import Assets
from ..files.writing import real_path
from ..text import counted, printable
from . import common


class _Job(NamedTuple):
    model: Candidate
    output: Path


class _Outcome(NamedTuple):
    model: Candidate
    warnings: Sequence[str] = ()
    error: str | None = None


def add_parser(commands: common.Commands) -> common.Parser:
    parser = common.add_command(
        commands,
        "convert",
        "write a model, or all those in a folder or a zip, in another format",
        "truck.cdae truck.glb",
        "mod.zip converted --format obj",
        "fish.awd art/shapes/fish.dae --materials",
    )
    parser.add_argument(
        "source", metavar="IN", type=common.one_path, help="a file, a folder or a zip"
    )
    parser.add_argument(
        "output", metavar="OUT", help=f"a file ending in {', '.join(WRITERS)}; or else a folder"
    )
    formats = [extension[1:] for extension in WRITERS]
    parser.add_argument("--format", choices=formats, help="when OUT is a folder; default: glb")
    parser.add_argument("-q", "--quiet", action="store_true", help="print errors only")
    common.add_lod_option(parser, default="all for .cdae and .dae, or else the best")
    parser.add_argument(
        "--compression",
        choices=["none", "zstd", "zlib", "lzma"],
        help="zstd for .cdae; zlib or lzma for .awd",
    )
    parser.add_argument(
        "--layout", choices=["flat", "lods"], help="for .cdae and .dae: as a vehicle, or with LODs"
    )
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--materials",
        action="store_true",
        help="for .cdae and .dae: also write a materials.json and its textures",
    )
    group.add_argument(
        "--replace-materials",
        dest="materials",
        action="store_const",
        const="replace",
        help="the same, even over existing ones",
    )
    common.add_asset_options(parser, by_default=True)
    common.add_batch_options(parser)
    common.add_level_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    source, output = options.source, options.output
    extension = os.path.splitext(output)[1].lower()
    if extension in WRITERS:
        if options.format not in (None, extension[1:]):
            raise common.UsageError(f"--format {options.format} contradicts the name {output}")
        return _convert_one(options, _writer_options(options, extension))
    if extension and not (os.path.isdir(output) or is_collection(source)):
        raise common.UsageError(f"{output}: the name must end in one of {', '.join(WRITERS)}")
    return _convert_all(options)


def _writer_options(options: argparse.Namespace, extension: str) -> dict[str, Any]:
    chosen = {name: getattr(options, name) for name in ("compression", "layout", "materials")}
    try:
        writer_for(f"output{extension}", **chosen)
    except ValueError as error:
        raise common.UsageError(str(error)) from None
    return chosen


def _convert_one(options: argparse.Namespace, chosen: dict[str, Any]) -> int:
    scene = common.load_scene(options.source, options)
    losses = save(scene, options.output, common.chosen_lod(scene, options.lod), **chosen)
    if not options.quiet:
        common.report_warnings(options.source, scene.warnings + losses)
    return 0


def _convert_all(options: argparse.Namespace) -> int:
    extension = f".{options.format or 'glb'}"
    chosen = _writer_options(options, extension)
    inputs = _inputs(options)
    folder = Path(real_path(options.output))
    jobs = _plan(one_of_twins(inputs, common.preference_of(options)), inputs, folder, extension)
    work = partial(_convert, folder, options, common.assets_of(options), chosen)
    # Messages wait until the progress bar is gone.
    outcomes = list(filter(None, in_parallel(work, jobs, options.threads, options.progress)))
    if not options.quiet:
        common.mention_levels(options.source, [each.model.path for each in outcomes], options)
    if not outcomes:
        common.complain(f"{options.source}: there is no model in it")
        return common.FAILED
    for model, warnings, error in outcomes:
        if error is not None:
            common.complain(f"{model.path}: {error}")
        elif not options.quiet:
            common.report_warnings(model.path, warnings)
    done = sum(outcome.error is None for outcome in outcomes)
    if not options.quiet:
        print(
            printable(
                f"converted {done:,} of {counted(len(outcomes), 'file')} into {options.output}"
            )
        )
    return 0 if done == len(outcomes) else common.FAILED


def _inputs(options: argparse.Namespace) -> list[Candidate]:
    """The level that is named, or else every model, twins included."""
    source, limits = options.source, common.limits_of(options)
    if options.level is None:
        return find_models(source, limits, prefer=None)
    return [Candidate(source, [options.level], locate(source, limits))]


def _plan(
    models: Sequence[Candidate], inputs: Sequence[Candidate], folder: Path, extension: str
) -> list[_Job]:
    """An output for each model that is no other's, and no input, in any letter case."""
    taken = {search_key(real_path(str(each.location.container))) for each in inputs}
    numbers: dict[str, int] = {}
    jobs = []
    for model in sorted(models, key=lambda model: not model.is_expected):
        *folders, name = [part for part in model.parts if part not in ("", ".", "..")] or ["_"]
        parent = folder.joinpath(*(common.safe_name(part) for part in folders))
        stem = str(parent / common.safe_name(os.path.splitext(name)[0]))
        output, key = stem + extension, search_key(stem)
        while search_key(output) in taken:
            numbers[key] = numbers.get(key, 1) + 1
            output = f"{stem}-{numbers[key]}{extension}"
        taken.add(search_key(output))
        jobs.append(_Job(model, Path(output)))
    return jobs


def _convert(
    folder: Path,
    options: argparse.Namespace,
    assets: Assets | None,
    chosen: dict[str, Any],
    job: _Job,
) -> _Outcome | None:
    try:
        if (scene := job.model.load(assets, **common.level_options_of(options))) is None:
            return None
        lod = common.chosen_lod(scene, options.lod)
        if not Path(real_path(job.output.parent)).is_relative_to(folder):
            raise PermissionError(errno.EACCES, "A link leads out of the output folder")
        job.output.parent.mkdir(parents=True, exist_ok=True)
        return _Outcome(job.model, scene.warnings + save(scene, job.output, lod, **chosen))
    except (*FAILURES, common.UsageError) as error:
        return _Outcome(job.model, error=job.model.describe(error))
