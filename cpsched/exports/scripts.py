"""What makes a page interactive: BokehJS from its package, the scripts in `browser`, and their data."""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cpsched.exports.markup import Markup, asset, tag

_OWN = ("elements", "scene", "chart", "map", "timeline", "panel", "tables", "main")  # each uses only those before it


def code() -> list[str]:
    """Bokeh's Python is not needed, so it is not imported."""
    package = find_spec("bokeh")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("an .html report needs the package bokeh", name="bokeh")
    folder = Path(package.origin).parent / "server" / "static" / "js"
    library = [(folder / f"{name}.min.js").read_text("utf-8") for name in ("bokeh", "bokeh-api")]
    return [*library, "\n".join(['"use strict";', *(asset(f"{name}.js") for name in _OWN)])]


def data(scene: dict[str, Any]) -> Markup:
    """Without any "<", no name can end the element."""
    text = json.dumps(scene, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Markup(text), type="application/json", id="scene")
