"""A scene at a glance, in HTML that needs no script, network or style sheet."""

from __future__ import annotations

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING, Any

from ...errors import ShapeError
from ...text import printable
from ..tables import Table, cell_text, overview, summary
from ..thumbnail import NOTHING_DRAWN

if TYPE_CHECKING:
    from ...scene import Scene

_SIZE = 360
_BACKGROUND = (205, 214, 226)
"""Both white and black models stand out from it, whatever the notebook's theme."""
_SHOWN_ROWS = 8
_TITLES = {"lods": "LODs"}


def card(scene: Scene) -> dict[str, Any]:
    """By MIME type. The bare picture is for front ends that show no HTML."""
    picture, png = still(scene)
    warnings = Table({"warning": warning} for warning in scene.warnings)
    tables = "".join(
        f"<div><b>{_TITLES.get(kind, kind.capitalize())}</b>{table.to_html(_SHOWN_ROWS)}</div>"
        for kind, table in (overview(scene) | {"warnings": warnings}).items()
        if table
    )
    layout = "display:flex;flex-wrap:wrap;align-items:flex-start;gap:0.5em 2em"
    page = (
        f"<div><p>{_headline(scene)}</p>"
        f'<div style="{layout}"><div>{picture}</div>'
        f'<div style="{layout};flex:1 1 24em">{tables}</div></div></div>'
    )
    return {"text/html": page} | ({"image/png": png} if png else {})


def still(scene: Scene, **options: Any) -> tuple[str, str | None]:
    """An <img> and its PNG in base 64, or else the reason that there is none."""
    try:
        picture = scene.thumbnail(_SIZE, background=_BACKGROUND, **options)
    except ShapeError as error:
        return f"<i>No thumbnail: {text(error.message)}.</i>", None
    if NOTHING_DRAWN in picture.warnings:
        return f"<i>No thumbnail: {NOTHING_DRAWN}.</i>", None
    png = b64encode(picture.to_png()).decode()
    return f'<img src="data:image/png;base64,{png}" alt="{text(scene.name)}" width="{_SIZE}">', png


def text(words: str) -> str:
    """Safe in an element and in a quoted attribute."""
    return escape(printable(words))


def _headline(scene: Scene) -> str:
    facts = summary(scene)
    parts = [f"{scene.format} {scene.version}", f"{scene.axes.up} up"]
    parts += [f"{kind}: {facts[kind]:,}" for kind in ("nodes", "triangles", "skins") if facts[kind]]
    if facts["bounds"]:
        sides = (cell_text(high - low) for low, high in zip(*facts["bounds"], strict=True))
        parts.append(f"size: {' x '.join(sides)}")
    return " &middot; ".join([f"<b>{text(scene.name)}</b>", *map(text, parts)])
