"""A page that needs nothing but itself: no script, no font and no request. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

from cpsched.exports.drawing import clean

_UNFOLDED = 6  # lines of a long list
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; background: #fff; max-width: 1100px;
       margin: 0 auto; padding: 1em 1.2em 3em; overflow-wrap: anywhere }
h1 { margin-bottom: .3em } h2 { margin: 1.6em 0 .4em; font-size: 1.15em }
.status { padding: .6em .9em; border-left: 5px solid; border-radius: 3px }
.feasible { border-color: #2ca06c; background: #eaf6f0 } .infeasible { border-color: #d1242f; background: #fdeeee }
.unknown { border-color: #f2a33a; background: #fef6e9 }
.wide { overflow-x: auto } figure { margin: 0 } svg { width: 100%; min-width: 720px; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { text-align: left; padding: .2em 1.2em .2em 0; border-bottom: 1px solid #e4e7eb; vertical-align: top }
details { margin: .3em 0 } summary { cursor: pointer } details table { margin: .3em 0 1em 1.2em }
@media print { figure, table { break-inside: avoid } svg { min-width: 0 } }
"""


class Markup(str):
    """Text that is HTML already."""


def tag(name: str, *content: object, **attributes: str) -> Markup:
    inner = "".join(
        part if isinstance(part, Markup) else escape(clean(str(part))) for part in content if part is not None
    )
    listed = "".join(f' {key.strip("_").replace("_", "-")}="{escape(value)}"' for key, value in attributes.items())
    return Markup(f"<{name}{listed}>{inner}</{name}>" + "\n" * (name not in ("td", "th", "b")))


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    heading = tag("tr", *(tag("th", column) for column in columns)) if columns else None
    body = (tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    return tag("div", tag("table", heading, *body), class_="wide")


def bullets(title: str, lines: Iterable[str]) -> Markup | None:
    items = [tag("li", line) for line in lines]
    if len(items) > 2 * _UNFOLDED:
        rest = tag("details", tag("summary", f"{len(items) - _UNFOLDED} more"), tag("ul", *items[_UNFOLDED:]))
        return tag("section", tag("h2", title), tag("ul", *items[:_UNFOLDED]), rest)
    return tag("section", tag("h2", title), tag("ul", *items)) if items else None


def figure(title: str, svg: str) -> Markup:
    return tag("section", tag("h2", title), tag("figure", Markup(svg), class_="wide", role="img", aria_label=title))


def document(title: str, *content: Markup | None) -> bytes:
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
        "style-src 'unsafe-inline'; img-src data:\">\n"
        f'<link rel="icon" href="data:,"><style>{_STYLE}</style>'
    )
    page = tag("html", tag("head", head, tag("title", title)), tag("body", tag("h1", title), *content), lang="en")
    return f"<!doctype html>\n{page}".encode()
