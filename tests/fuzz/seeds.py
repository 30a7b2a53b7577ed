"""Writes the fixtures that fuzzing and sweeps start from: `python -m tests.fuzz.seeds FOLDER`."""

import shutil
import sys
from pathlib import Path

from tests.builders import archives, atf, awd, bdae, cdae, dae, levels, maps

# As in targets/tile.c.
TILE_PREFIXES = {".phy": b"\1", ".msk": b"\2", ".shw": b"\3"}


def seeds_by_target():
    tiles = {n: TILE_PREFIXES.get(Path(n).suffix, b"\0") + data for n, data in maps.seeds().items()}
    return {
        "cdae": cdae.seeds(),
        "dsq": cdae.clip_seeds(),
        "dae": dae.seeds(),
        "awd": awd.seeds(),
        "awd_writer": {name: awd.seeds()[name] for name in ("zlib", "stage", "vertex_clips")},
        "shape_writer": {name: cdae.seeds()[name] for name in ("zstd", "arm30", "carried")},
        "atf": atf.seeds(),
        "bdae": bdae.seeds(),
        "tile": tiles,
        "level": levels.seeds(),
        "zip": archives.seeds(),
    }


if __name__ == "__main__":
    for target, files in seeds_by_target().items():
        folder = Path(sys.argv[1], target)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for name, data in files.items():
            (folder / name.replace(" ", "_")).write_bytes(data)
