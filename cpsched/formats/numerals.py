"""Numbers as people write them: with a decimal point or a decimal comma, and perhaps with thousands marked."""

import re
from collections.abc import Iterable

_SPACERS = str.maketrans({" ": "", "\u00a0": "", "\u202f": "", "\u2009": "", "'": "", "\u2019": "", "\u2212": "-"})
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|[+-]?(inf|infinity|nan)", re.IGNORECASE)
_SPACED = re.compile(r"[+\u2212-]?[0-9]{1,3}([ \u00a0\u202f\u2009'\u2019][0-9]{3})+([.,][0-9]*)?|\u2212[^ ]*")
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(\{other}[0-9]{{3}})+(\{mark}[0-9]*)?") for mark, other in (".,", ",.")
}


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that these numbers are shown to use, if they agree."""
    shown = set()
    for text in (text for text in texts if ("," in text or "." in text) and not _DOUBTFUL.fullmatch(text)):
        shown |= {mark for mark in ".," if _read(text, mark) is not None}
    return shown.pop() if len(shown) == 1 else None


def as_number(text: str, mark: str | None, usual: str | None = None) -> float:
    """`mark` is the file's decimal mark if that is known, and `usual` the one that needs no proof."""
    if (mark or usual) == "." and _PLAIN.fullmatch(text):
        return float(text)
    if _DOUBTFUL.fullmatch(text):
        mark = mark or (usual if usual and usual in text else None)
        if mark is None:
            whole = text.replace(",", "").replace(".", "")
            raise ValueError(
                f"{text!r} may mean {text.replace(',', '.')} or {whole}; say which mark is the decimal one"
            )
    for candidate in (mark or ".", ",", "."):
        if (number := _read(text, candidate)) is not None:
            return number
    raise ValueError(f"{text[:40]!r} is not a number")


def _read(text: str, mark: str) -> float | None:
    other = "," if mark == "." else "."
    text = text.translate(_SPACERS) if _SPACED.fullmatch(text) else text
    if other in text and not _GROUPED[mark].fullmatch(text):
        return None
    text = text.replace(other, "").replace(mark, ".")
    return float(text) if _PLAIN.fullmatch(text) else None
