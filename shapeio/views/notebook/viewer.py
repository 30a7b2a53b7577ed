"""An interactive view: the scene as glTF, in a page with Google's <model-viewer>."""

from __future__ import annotations

import os
from base64 import b64encode
from collections import Counter
from dataclasses import dataclass, field, replace
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING

from ...errors import LimitError, ShapeError
from ...export import inputs_of
from ...export.gltf import encode_glb
from ...export.losses import Losses
from ...files.archive import Location, StrPath
from ...files.writing import write_file
from ...geometry.display import for_viewers
from ...geometry.flattening import mesh_of
from ...geometry.instancing import copy_counts
from ...model import Lod
from .card import still, text

if TYPE_CHECKING:
    from ...scene import Scene

SCRIPT_URL = "https://ajax.googleapis.com/ajax/libs/model-viewer/4.0.0/model-viewer.min.js"
SCRIPT_INTEGRITY = "sha384-sr9b4Ux0WhAUGclJ0ym0FSY2zSOMmNSn0bP/SA0e6bNCrpn/5W3QL8mm+LdlQMKw"
SCRIPT_VARIABLE = "SHAPEIO_MODEL_VIEWER"

MAX_MODEL_BYTES = 64 << 20
"""The model is stored in the notebook, which a larger one would make hard to open."""
MAX_TRIANGLES = 50_000_000
"""A forest takes few bytes, but drawing all of it would stall the browser."""

_REMEDY = "use scene.save, or load less, such as a region of a level"


@dataclass(slots=True, eq=False, repr=False)
class Viewer:
    """Shows as the last line of a cell, or by `IPython.display.display`."""

    page: str
    """A whole HTML document."""
    height: int
    _still: str
    _inputs: list[Location | None] = field(default_factory=list)

    def save(self, path: StrPath) -> None:
        """Write the page, to open in any browser."""
        write_file(path, self.page.encode(), self._inputs)

    def _repr_html_(self) -> str:
        # GitHub and untrusted notebooks remove the frame, and that bares what lies under it.
        cover = "position:absolute;left:0;top:0;width:100%;height:100%;border:0"
        return (
            f'<div style="position:relative;height:{self.height}px;overflow:hidden">'
            f"<p>The interactive view needs a running, trusted notebook.</p>{self._still}"
            f'<iframe title="3D view" style="{cover}" srcdoc="{escape(self.page)}"></iframe></div>'
        )

    def __repr__(self) -> str:
        return "<Viewer: shows in a notebook; .save('view.html') writes it as a page>"


def show(scene: Scene, lod: int | Lod, height: int, script: StrPath | None) -> Viewer:
    """See `Scene.show`."""
    picture, _ = still(scene, lod=lod)
    source, integrity = _script(script or os.environ.get(SCRIPT_VARIABLE))
    losses, problem = Losses(), ""
    try:
        model = _model(scene, lod, losses)
    except ShapeError as error:
        model, problem = b"", error.message
    template = Template(files(__package__).joinpath("viewer.html").read_text("utf-8"))
    page = template.substitute(
        name=text(scene.name),
        still=picture,
        script=text(source),
        integrity=integrity,
        problem=text(problem),
        losses="".join(f"<li>{text(loss)}</li>" for loss in losses.messages()),
        model=b64encode(model).decode(),
    )
    return Viewer(page, int(height), picture, inputs_of(scene))


def _script(setting: StrPath | None) -> tuple[str, str]:
    """The address of <model-viewer>, and the hash that it must have."""
    if not setting:
        return SCRIPT_URL, SCRIPT_INTEGRITY
    if isinstance(setting, str) and setting.startswith(("http://", "https://")):
        return setting, ""
    return f"data:text/javascript;base64,{b64encode(Path(setting).read_bytes()).decode()}", ""


def _model(scene: Scene, lod: int | Lod, losses: Losses) -> bytes:
    scene = for_viewers(scene, lod)
    drawn = scene.drawn_nodes(lod)
    drawn = [index for index in drawn if scene.nodes[index].visible] or drawn
    _check_triangles(scene, drawn)
    # The viewer knows clips by name alone.
    uses = Counter(clip.name for clip in scene.animations)
    clips = [
        clip if uses[clip.name] == 1 else replace(clip, name=f"{clip.name} ({index})")
        for index, clip in enumerate(scene.animations)
    ]
    pieces = encode_glb(replace(scene, animations=clips), drawn, losses)
    if (size := sum(map(len, pieces))) > MAX_MODEL_BYTES:
        raise LimitError(f"at {size >> 20} MiB the model is too large for a notebook; {_REMEDY}")
    return b"".join(pieces)


def _check_triangles(scene: Scene, drawn: list[int]) -> None:
    copies = [1 if count is None else count for count in copy_counts(scene)]
    triangles = sum(mesh_of(scene, index).triangle_count * copies[index] for index in drawn)
    if triangles > MAX_TRIANGLES:
        raise LimitError(f"{triangles:,} triangles are too many for a browser; {_REMEDY}")
