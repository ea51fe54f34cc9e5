"""The answer of `pack` as text for people, and as JSON for programs."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from cpsched.terminal.printing import STATUS_STYLE, columns, say, section
from scheduling.loading.floor import Position
from scheduling.loading.packing import Packing, Shape
from scheduling.model.words import number


def show_packing(packing: Packing) -> None:
    say(f"{packing.status.capitalize()}: {packing.summary}", STATUS_STYLE[packing.status])
    if not packing.minimal:
        say("Fewer items may be to blame." if packing.blame else "Other positions may cost less.")
    section("Positions", columns(rows, right=(2, 3)) if (rows := rows_of(packing)) else ())


def print_packing(packing: Packing) -> None:
    print(json.dumps(asdict(packing), indent=2))


def rows_of(packing: Packing) -> list[list[str]]:
    """A header and a row for each position, or nothing."""
    positions: Sequence[Position | Shape] = packing.positions
    rows = [
        [one.item, f"{number(one.length)} by {number(one.width)}", number(one.x), number(one.y)]
        if isinstance(one, Position)
        else [str(order), one.kind, number(one.x), number(one.y), ", ".join(one.tyres)]
        for order, one in enumerate(positions, start=1)
    ]
    headers = {4: ["Item", "Length by width", "x", "y"], 5: ["Order", "Shape", "x", "y", "Tyres, from the bottom up"]}
    return [headers[len(rows[0])], *rows] if rows else []
