"""The module names of release 0.1.0, which programs import and pickles hold."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from operator import attrgetter
from types import ModuleType

# Each old module, and those that hold its names.
HOMES = {
    "archive": ["files.archive"],
    "assets": ["files.search", "games.side_files"],
    "assets.awd": ["games.away3d.textures"],
    "assets.bdae": ["games.gameloft.side_files"],
    "assets.cdae": ["games.beamng.side_files"],
    "assets.cdae.definitions": [
        "games.beamng.materials.definitions",
        "games.beamng.scripts.fields",
        "games.beamng.scripts.reading",
    ],
    "assets.cdae.loose_json": ["games.beamng.scripts.loose_json"],
    "assets.cdae.shading": ["games.beamng.materials.shading"],
    "assets.cdae.syntax": ["games.beamng.scripts.syntax"],
    "assets.cdae.textures": ["games.beamng.materials.textures"],
    "assets.cdae.torque_script": ["games.beamng.scripts.torque_script"],
    "assets.roots": ["files.roots", "files.folders"],
    "assets.search": ["files.search"],
    "axes": ["geometry.conversion"],
    "clips": ["loading"],
    "export.files": ["files.writing"],
    "export.png": ["images.png"],
    "extras": ["model.extras"],
    "flattening": ["geometry.flattening", "geometry.bounding"],
    "keys": ["model.keys"],
    "maps.budget": ["games.maps.budget"],
    "maps.ground": ["games.gameloft.maps.ground"],
    "maps.heights": ["games.maps.heights", "loading"],
    "maps.layout": ["games.gameloft.maps.layout"],
    "maps.library": ["games.gameloft.maps.library"],
    "maps.loading": ["loading", "games.gameloft.maps.loading", "games.request"],
    "maps.models": ["games.gameloft.maps.models"],
    "maps.placing": ["games.gameloft.maps.placing"],
    "maps.reading": ["games.gameloft.maps.reading", "games.maps.report", "games.request"],
    "maps.solids": ["games.gameloft.maps.solids"],
    "maps.stage": ["games.maps.stage"],
    "maps.tiles": ["games.gameloft.maps.tiles"],
    "maps.water": ["games.gameloft.maps.water"],
    "notebook": ["views.notebook"],
    "notebook.card": ["views.notebook.card"],
    "notebook.viewer": ["views.notebook.viewer"],
    "posing": ["geometry.posing"],
    "scanning": ["batch.scanning"],
    "surfaces": ["export.surfaces", "images.pixels"],
    "tables": ["views.tables"],
    "thumbnail": ["views.thumbnail"],
    "transforms": ["model.transforms"],
}
# Where a function of the same name takes other arguments now, the one that takes the old.
RENAMED = {
    "assets": {"add_assets": "loading.opening:add_side_files"},
    "keys": {"sample": "model:Channel.sample"},
}


class _AliasFinder:
    """Python asks it last, and it makes an old module out of the names of its new homes."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != __package__ or old not in HOMES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        for home in reversed(HOMES[old]):
            members = vars(import_module(f".{home}", __package__))
            vars(module).update({k: v for k, v in members.items() if not k.startswith("__")})
        for name, path in RENAMED.get(old, {}).items():
            home, _, member = path.partition(":")
            setattr(module, name, attrgetter(member)(import_module(f".{home}", __package__)))


def install() -> None:
    """Let the old names be imported."""
    sys.meta_path.append(_AliasFinder())
