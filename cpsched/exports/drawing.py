"""Figures, and their way into files and pages. Users' text is never taken for mathematics or markup."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure

from cpsched.exports.bars import full_name

INK, MUTED, FAINT, BLAME = "#1f2933", "#7b8794", "#e4e7eb", "#d1242f"
CHANGE = "#c2188f"
PALETTE = (0, 2, 4, 8, 10, 12, 16, 18, 1, 3, 5, 9, 11, 13, 19)  # of matplotlib's tab20, without red
WIDTH = 11.0  # inches

_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 9,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "xtick.color": INK,
    "ytick.color": INK,
    "legend.frameon": False,
}
_DPI = 130
_MOST_SHAPES = 1500  # of one sort in a page's figure
_LONGEST_LABEL = 28
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Tooltips(list[str]):
    """What shows when the pointer rests on a shape. A shape carries the number of its tip as a link."""

    def link(self, text: str) -> str:
        self.append(text)
        return f"#tip{len(self) - 1}"


@contextmanager
def style(salt: str = "") -> Iterator[None]:
    """The `salt` keeps the ids of figures on one page apart."""
    with matplotlib.rc_context(_STYLE | {"svg.hashsalt": f"cpsched{salt}"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a browser has its own fonts
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        yield


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def vehicle_colours(names: Iterable[str]) -> dict[str, Any]:
    return {name: matplotlib.colormaps["tab20"](number) for name, number in zip(names, cycle(PALETTE), strict=False)}


def clean(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def label(text: str) -> str:
    return clean(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "\u2026")


def vehicle_label(name: str) -> str:
    return label(full_name(name))


def write_centred(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    axes.text(x, y, text, ha="center", va="center", fontsize=7, **style)


def legend_above(axes: Axes, keys: Sequence[Any]) -> None:
    place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.1}
    axes.legend(handles=keys, ncols=max(1, len(keys)), handlelength=1.3, **place)


def flatten_crowds(figure: Figure) -> None:
    """Thousands of shapes are too small to point at, and far quicker to write and to open as pixels."""
    for shapes in figure.findobj(Collection):
        shapes.set_rasterized(max(len(shapes.get_paths()), len(shapes.get_urls())) > _MOST_SHAPES)


def as_png(figure: Figure) -> bytes:
    figure.savefig(content := io.BytesIO(), format="png", dpi=_DPI, metadata={"Software": None})
    return content.getvalue()


def as_svg(figure: Figure, tips: Tooltips) -> str:
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(content := io.StringIO(), format="svg", dpi=_DPI, metadata=no_metadata)
    svg = content.getvalue()
    svg = re.sub(r'<g id="[^"]*">', "<g>", svg[svg.index("<svg") :]).replace("</a>", "</g>")
    return re.sub(
        r'<a xlink:href="#tip(\d+)"[^>]*>', lambda m: f"<g><title>{escape(clean(tips[int(m[1])]))}</title>", svg
    )
