"""Printing. Users' text is never taken for markup, and never reaches the terminal as a control code."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console

STATUS_STYLE = {"feasible": "bold green", "infeasible": "bold red", "unknown": "bold yellow"}

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def printable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    escaped = _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
    return escaped.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "", style: str | None = None) -> None:
    if style:
        console().print(printable(text), style=style)
    else:
        print(printable(text))


def complain(message: str) -> None:
    for line in message.split("\n"):
        print(f"error: {printable(line)}", file=sys.stderr)


def note(message: str) -> None:
    print(f"note: {printable(message)}", file=sys.stderr)


def section(title: str, lines: Iterable[str]) -> None:
    """A titled, indented block; nothing if there are no lines."""
    for position, line in enumerate(lines):
        if position == 0:
            say()
            say(title, "bold")
        say(f"  {line}")


def columns(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """Aligned lines. They never wrap or shorten a cell, so that they can be searched and piped."""
    from rich.cells import cell_len

    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(index: int, cell: str) -> str:
        gap = " " * (widths[index] - cell_len(cell))
        return gap + cell if index in right else cell + gap

    return ["  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in cells]
