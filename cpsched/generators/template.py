"""The files that `cpsched init` writes: a day for a made-up dock in the Netherlands."""

import io
from datetime import time
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.csvfile import csv_bytes
from cpsched.formats.text import write_bytes

_SETUP = """format = "cpsched-setup/1"
name = "Example day"
orders = "{orders}"

[fleet]
capacity = 12         # in the unit of the sheet's loads
# vehicles = 6        # without this line, as many as needed
fixed_cost = 0        # kilometres that each vehicle counts for, on top of those it drives
earliest = "05:30"    # vehicles leave no sooner
latest = "19:00"      # and are back no later

[dock]
name = "Utrecht dock"
lat = 52.09
lon = 5.07
doors = 2             # or "2/1" for inbound/outbound, or "unlimited"
unload = {{ preparation = 10, per_unit = 2 }}   # minutes: once for a vehicle, and for each unit of load
reload = {{ preparation = 10, per_unit = 2 }}

[roads]
speed = 65            # km/h
detour = 1.25         # roads are this much longer than the straight line
# Or real roads, in place of the two lines above:
# distances = "km.csv"
# times = "minutes.csv"
# osrm = "table.json"
"""
_COLUMNS = ["id", "load"] + [
    f"{end} {part}".strip() for end in ("pickup", "delivery") for part in ("", "lat", "lon", "from", "until", "service")
]
_SUPPLIERS = {
    "dairy": ("Gouda dairy", 52.01, 4.71, "06:30", "08:00"),
    "greens": ("Westland greens", 52.00, 4.22, "06:30", "08:00"),
    "bakery": ("Barneveld bakery", 52.14, 5.59, "06:00", "08:00"),
    "fruit": ("Tiel orchards", 51.89, 5.43, "06:30", "08:30"),
    "fish": ("IJmuiden fish", 52.46, 4.61, "06:30", "07:30"),
}
_SHOPS = {
    "north": ("Groningen", 53.22, 6.57, "11:00", "15:00"),
    "frisia": ("Leeuwarden", 53.20, 5.79, "11:00", "15:00"),
    "south": ("Maastricht", 50.85, 5.69, "11:00", "14:30"),
    "brabant": ("Eindhoven", 51.44, 5.48, "10:00", "14:00"),
    "east": ("Enschede", 52.22, 6.89, "11:00", "14:30"),
    "coast": ("Middelburg", 51.50, 3.61, "11:00", "15:00"),
}
_ORDERS = (
    ("dairy", "north", 4), ("dairy", "south", 3), ("greens", "east", 3), ("greens", "frisia", 2),
    ("bakery", "south", 4), ("bakery", "coast", 3), ("fruit", "north", 3), ("fruit", "coast", 2),
    ("fish", "brabant", 4), ("fish", "east", 3), ("fish", "frisia", 2), ("fish", "coast", 3),
)  # fmt: skip


def write_template(folder: Path, excel: bool) -> list[Path]:
    """Write the setup and the order sheet, and return their paths. Nothing that exists is replaced."""
    setup, orders = folder / "day.toml", folder / ("orders.xlsx" if excel else "orders.csv")
    for path in (path for path in (setup, orders) if path.exists()):
        raise InputError(f"{path}: exists already; move it away, or name another folder")
    rows: list[list[object]] = []
    for number, (supplier, shop, load) in enumerate(_ORDERS, start=101):
        tags = "chilled" * (supplier in ("dairy", "fish"))
        rows.append([f"A-{number}", load, *_SUPPLIERS[supplier], 10, *_SHOPS[shop], 15, tags])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}") from None
    write_bytes(orders, _workbook(rows) if excel else csv_bytes([*_COLUMNS, "tags"], rows))
    write_bytes(setup, _SETUP.format(orders=orders.name).encode())
    return [setup, orders]


def _workbook(rows: list[list[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Orders", "B2"
    sheet.append([*_COLUMNS, "tags"])
    for row in rows:
        sheet.append(
            [time.fromisoformat(cell) if isinstance(cell, str) and ":" in cell else cell or None for cell in row]
        )
    for heading, *cells in sheet.columns:
        column = sheet.column_dimensions[heading.column_letter]
        form = "hh:mm" if cells[0].is_date else "@" if heading.column == 1 else "General"
        heading.font = Font(bold=True)
        column.width = 18 if heading.value in ("pickup", "delivery") else len(heading.value) + 5
        column.number_format = form
        for cell in cells:
            cell.number_format = form
    book.save(content := io.BytesIO())
    return content.getvalue()
