"""The explorer as HTML: a part of the report, or a page of its own for a notebook."""

import base64
import hashlib
import html
import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lfjax._core.errors import InputError
from lfjax._core.files import atomic_path, check_writable
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.version import __version__
from lfjax._search.surfaces import Surface
from lfjax._workflows import registry
from lfjax.plot import _canvas as canvas
from lfjax.plot._explorer.contents import Layer, contents

_DATA_FILES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
_ALONE = "body { margin: 0.5rem; background: #fff; color: #222; font: 1rem/1.5 system-ui, sans-serif; }\n"
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="lfjax {version}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
{body}
</body>
</html>
"""


@dataclass(frozen=True, repr=False)
class Explorer:
    """Surfaces to explore. It shows itself in a notebook, and `save` writes it as a page for a browser.

    Attributes:
        html: the whole page, which needs no other file and no network.
    """

    html: str

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the page, and return its path."""
        return write(self.html, checked_target(path))

    def _repr_html_(self) -> str:
        # The frame keeps the script and its styles apart from the notebook's, and from other explorers.
        return (
            '<div><iframe title="Explorer of growth curves" sandbox="allow-scripts" '
            f'style="width:100%;height:680px;border:0" srcdoc="{html.escape(self.html)}"></iframe></div>'
        )

    def __repr__(self) -> str:
        return 'Explorer(shown in a notebook; elsewhere, use .save("explorer.html"))'


def explore(data: LengthFrequency, surfaces: Surface | Sequence[Surface] | Mapping[str, Surface]) -> Explorer:
    """Explore a surface: pointing at a cell draws its curve on the histograms, and shows its score.

    The reader can switch between the surfaces, between raw and restructured counts, and move C and WP.
    Scores are those of the surfaces, so a C or WP that is not on the grid is drawn without one. A grid of
    more than about 360,000 cells is thinned, keeping its best cell. This does not need matplotlib.

    Args:
        data: the table that the surfaces were computed from.
        surfaces: one surface, a list of them, or a dict that names them.

    Returns:
        An `Explorer`, which shows itself in a notebook and can `save` itself as one HTML file.

    Example:
        >>> data = lfjax.example("simulated")
        >>> grid = lfjax.Grid(linf=range(40, 61), k=[0.3, 0.4, 0.5, 0.6, 0.7])
        >>> lfjax.plot.explore(data, lfjax.surface(data, grid, "slca"))
        Explorer(shown in a notebook; elsewhere, use .save("explorer.html"))
    """
    named: list[tuple[str | None, Any]]
    if isinstance(surfaces, Mapping):
        named = [(str(name), surface) for name, surface in surfaces.items()]
    else:
        named = [(None, one) for one in (surfaces if isinstance(surfaces, list | tuple) else [surfaces])]
    if not checked_table(data).dated:
        raise InputError("The samples have no dates, so no curve can be drawn through them. Give dates.")
    if not named:
        raise InputError("surfaces is empty; expected the result of lfjax.surface(data, grid).")
    for _, surface in named:
        canvas.expect("surface", surface, Surface, "the result of lfjax.surface(data, grid)")
        if surface.unit and data.unit and surface.unit != data.unit:
            raise InputError(
                f"The surface is in {surface.unit} and the table in {data.unit}. "
                "Give the table that the surface was computed from."
            )
    layers = [Layer(name or registry.method_of(surface).label, surface) for name, surface in named]
    return Explorer(page("Explorer of growth curves", _ALONE, fragment(data, layers)))


def fragment(data: LengthFrequency, layers: Sequence[Layer], room: float = math.inf) -> str:
    """The explorer's HTML, in about `room` bytes at most. A `page` can hold one."""
    # With every "<" escaped, no text in the data can end its script element.
    packed = json.dumps(contents(data, layers, room), separators=(",", ":"), allow_nan=False).replace(
        "<", "\\u003c"
    )
    return _resource("explorer.html").format(contents=packed, script=_resource("explorer.js"))


def page(title: str, style: str, body: str) -> str:
    """A whole page, from HTML. It may load nothing, and may run no script but the explorer's."""
    digest = base64.b64encode(hashlib.sha256(_resource("explorer.js").encode()).digest()).decode()
    style += _resource("explorer.css")
    return _PAGE.format(digest=digest, version=__version__, title=title, style=style, body=body)


def checked_target(path: str | os.PathLike[str]) -> Path:
    """Refuse a path that cannot be written, or at which a page might replace someone's data."""
    target = check_writable(path)
    if target.resolve().suffix.lower() in _DATA_FILES:
        raise InputError(f"{target} is named as a data file, but the page is HTML. End its name in .html.")
    return target


def write(text: str, target: Path) -> Path:
    """Write a page, so that a failure leaves any old one whole."""
    with atomic_path(target) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return target


def _resource(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
