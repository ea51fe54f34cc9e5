"""A page that needs nothing but itself: no script, no font and no request. All text is escaped here."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from hashlib import sha256
from html import escape
from importlib.resources import files
from itertools import chain, repeat

from cpsched.exports.drawing import clean

_LONG = 20  # letters, beyond which a sheet's cell may wrap
_UNFOLDED = 6  # lines of a long list


class Markup(str):
    """Text that is HTML already."""


def tag(name: str, *content: object, **attributes: str) -> Markup:
    inner = "".join(
        part if isinstance(part, Markup) else escape(clean(str(part))) for part in content if part is not None
    )
    listed = "".join(f' {key.strip("_").replace("_", "-")}="{escape(value)}"' for key, value in attributes.items())
    return Markup(f"<{name}{listed}>{inner}</{name}>" + "\n" * (name not in ("td", "th", "b")))


def table(columns: Sequence[str], rows: Iterable[Sequence[object]], marks: Iterable[dict[str, str]] = ()) -> Markup:
    """The `marks` are attributes of the first rows."""
    heading = tag("tr", *(tag("th", column) for column in columns)) if columns else None
    marked = zip(rows, chain(marks, repeat({})), strict=False)
    body = (tag("tr", *(_cell(cell) for cell in row), **mark) for row, mark in marked)
    return tag("div", tag("table", heading, *body), class_="wide")


def _cell(value: object) -> Markup:
    return tag("td", value, class_="long") if len(str(value)) > _LONG else tag("td", value)


def bullets(title: str, lines: Iterable[str]) -> Markup | None:
    items = [tag("li", line) for line in lines]
    if len(items) > 2 * _UNFOLDED:
        rest = tag("details", tag("summary", f"{len(items) - _UNFOLDED} more"), tag("ul", *items[_UNFOLDED:]))
        return tag("section", tag("h2", title), tag("ul", *items[:_UNFOLDED]), rest)
    return tag("section", tag("h2", title), tag("ul", *items)) if items else None


def figure(title: str, svg: str, chart: str | None = None) -> Markup:
    """Where scripts run, the `chart` of that name takes its place."""
    drawn = tag("figure", Markup(svg), class_="wide", role="img", aria_label=title)
    return tag("section", tag("h2", title), drawn, **({"data_chart": chart} if chart else {}))


def asset(name: str) -> str:
    return (files(__package__) / "browser" / name).read_text("utf-8")


def document(title: str, *content: Markup | None, scripts: Sequence[str] = ()) -> bytes:
    """The browser is told to run these `scripts` and no others, and to fetch nothing."""
    allowed = " ".join(f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" for script in scripts)
    policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:" + f"; script-src {allowed}" * bool(scripts)
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f'<link rel="icon" href="data:,"><style>{asset("page.css")}</style>'
    )
    code = (tag("script", Markup(script)) for script in scripts)
    body = tag("body", tag("main", tag("h1", title), *content))
    return f"<!doctype html>\n{tag('html', tag('head', head, tag('title', title), *code), body, lang='en')}".encode()
