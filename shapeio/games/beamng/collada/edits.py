"""What a TSShapeConstructor's onLoad does to the LODs. A .cdae has those changes in it."""

from collections.abc import Callable, Sequence

from ....limits import check_limit
from ....model import Lod
from ....scene import Scene
from ..constructor import Constructor
from ..naming import game_name
from . import sequences

# In the order of addImposter's arguments, after the size.
_IMPOSTER_KEYS = (
    *("imposter_equator_steps", "imposter_polar_steps", "imposter_detail"),
    *("imposter_dimension", "imposter_includes_poles", "imposter_polar_angle"),
)


class _Details:
    """A scene's LODs while they are edited. Like the engine's, a call that fits none is idle."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.lods = list(scene.lods)
        self.members = {node: scene.lods[node.lod] for node in scene.nodes if node.lod is not None}

    def set_detail_level_size(self, old: str, new: str, *_: str) -> None:
        if lod := self._sized(_whole(old)):
            _resize(lod, _whole(new))

    def remove_detail_level(self, size: str, *_: str) -> None:
        if lod := self._sized(_whole(size)):
            self.lods.remove(lod)

    def add_imposter(self, size: str, *settings: str) -> None:
        lod = self._sized(_whole(size)) or self._imposter()
        if lod is None:
            self.lods.append(lod := Lod("bbDetail", kind="imposter"))
        if lod.kind == "imposter":
            _resize(lod, _whole(size))
            for key, value in zip(_IMPOSTER_KEYS, settings, strict=False):
                lod.extras[key] = float(value) if key.endswith("angle") else _whole(value)

    def remove_imposter(self, *_: str) -> None:
        if lod := self._imposter():
            self.lods.remove(lod)

    def set_mesh_size(self, mesh: str, size: str, *_: str) -> None:
        if (lod := self._sized(_whole(size))) is None:
            self.lods.append(lod := Lod("Collision" if _whole(size) < 0 else "detail"))
            _resize(lod, _whole(size))
        name, _space, old_size = mesh.casefold().rpartition(" ")
        for node, old in self.members.items():
            if node.name.casefold() == name and f"{old.size:g}" == old_size:
                self.members[node] = lod

    def store(self) -> None:
        """Put the LODs back in order. A mesh whose LOD is gone is not shown."""
        self.scene.lods = sorted(self.lods, key=lambda lod: -lod.size)
        indices = {lod: index for index, lod in enumerate(self.scene.lods)}
        for node, lod in self.members.items():
            node.lod = indices.get(lod)
            node.role = "collision" if lod.size < 0 else "model"
            if node.lod is None:
                node.mesh, node.skin, node.materials = None, None, []
        filled = set(self.members.values())
        for lod in self.lods:
            if lod.kind != "imposter":
                lod.kind = "collision" if lod.size < 0 else "visible" if lod in filled else "empty"

    def _sized(self, size: int) -> Lod | None:
        return next((lod for lod in self.lods if lod.size == size), None)

    def _imposter(self) -> Lod | None:
        return next((lod for lod in self.lods if lod.kind == "imposter"), None)


def apply_edits(scene: Scene, constructor: Constructor) -> None:
    """Calls that concern neither LODs nor clips, such as addNode, are listed in `extras`."""
    details = _Details(scene)
    methods: dict[str, Callable[..., None]] = {
        "setdetaillevelsize": details.set_detail_level_size,
        "removedetaillevel": details.remove_detail_level,
        "addimposter": details.add_imposter,
        "removeimposter": details.remove_imposter,
        "setmeshsize": details.set_mesh_size,
    }
    work = len(constructor.calls) * (len(constructor.calls) + len(scene.lods) + len(scene.nodes))
    check_limit(scene.limits, "expanded_items", work, f"the work that {constructor.key} asks for")
    unapplied: list[Sequence[str]] = []
    for method, arguments in constructor.calls:
        try:
            if method in methods:
                methods[method](*arguments)
            elif method not in sequences.METHODS:
                unapplied.append([method, *arguments])
        except (TypeError, ValueError, OverflowError):
            scene.warnings.append(f"{constructor.key}: skipped {method}({', '.join(arguments)})")
    details.store()
    if unapplied:
        scene.extras["unapplied_calls"] = unapplied


def _whole(text: str) -> int:
    return int(float({"true": "1", "false": "0"}.get(text.lower(), text)))


def _resize(lod: Lod, size: int) -> None:
    lod.size = float(size)
    lod.name = f"{game_name(lod.name, lods=True).object}{size}"
