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
service = "per call"      # orders that follow each other at one place share their service time

[fleet]                   # what all types of vehicle share. Costs are in any one currency.
shift = "05:30-20:00"     # they leave no sooner, and are back no later
max_duration = "12 h"
cost_per_hour = 24
breaks = [{{ duration = "45 min", window = "10:00-13:00" }}]   # it starts in that window

[[vehicles]]
id = "truck"
count = 5                 # or "unlimited"
capacity = {{ pallets = 14, kg = 9000 }}   # each measure is a column of the sheet
fixed_cost = 60
distance_cost = 1.0       # per kilometre

[[vehicles]]
id = "van"                # the sheet's column "truck type" can require it
count = 2
capacity = {{ pallets = 6, kg = 2500 }}
fixed_cost = 40
distance_cost = 0.7

[dock]
name = "Utrecht dock"     # an order starts or ends here if the sheet says so
lat = 52.09
lon = 5.07
doors = [{{ id = "D1", skills = ["chilled"] }}, "D2"]   # or a count, such as 2
unload = {{ preparation = 10, per_unit = {{ pallets = 2 }} }}   # minutes: once for a vehicle, and for each pallet
reload = {{ preparation = 10, per_unit = {{ pallets = 2 }} }}

[[dock.appointments]]     # another carrier's truck; the sheet's column "carrier" gives it its orders
id = "Antwerp trunk"
op = "unload"             # or "reload", if it takes loads away
window = "08:00-08:30"
duration = "30 min"

[roads]
speed = 65                # km/h
detour = 1.25             # roads are this much longer than the straight line
# Or real roads, in place of the two lines above:
# distances = "km.csv"
# times = "minutes.csv"
# osrm = "table.json"
"""
_OF_AN_END = ("", " lat", " lon", " from", " until", " service")
_COLUMNS = ["id", "pallets", "weight (kg)", *(end + part for end in ("pickup", "delivery") for part in _OF_AN_END)]
_COLUMNS += ["tags", "door skills", "truck type", "carrier", "remarks"]
_PLACES = {
    "dock": ("Utrecht dock", "", "", "", "", ""),
    "dairy": ("Gouda dairy", 52.01, 4.71, "06:30", "08:00", 15),
    "greens": ("Westland greens", 52.00, 4.22, "06:30", "08:00", 15),
    "bakery": ("Barneveld bakery", 52.14, 5.59, "06:00", "08:00", 15),
    "fruit": ("Tiel orchards", 51.89, 5.43, "06:30", "08:30", 15),
    "fish": ("IJmuiden fish", 52.46, 4.61, "06:30", "07:30", 15),
    "north": ("Groningen", 53.22, 6.57, "11:00", "15:00", 20),
    "frisia": ("Leeuwarden", 53.20, 5.79, "11:00", "15:00", 20),
    "south": ("Maastricht", 50.85, 5.69, "11:00", "14:30", 20),
    "brabant": ("Eindhoven", 51.44, 5.48, "10:00", "14:00", 20),
    "east": ("Enschede", 52.22, 6.89, "11:00", "14:30", 20),
    "coast": ("Middelburg", 51.50, 3.61, "11:00", "15:00", 20),
}
_ORDERS = (  # from, to, pallets, kg, truck type, carrier, remarks
    ("dairy", "north", 4, 3200, "", "", ""),
    ("dairy", "south", 3, 2400, "", "", "Ring 30 minutes before"),
    ("greens", "east", 3, 1200, "", "", ""),
    ("greens", "frisia", 2, 800, "", "", ""),
    ("bakery", "south", 4, 1000, "", "", ""),
    ("bakery", "coast", 3, 750, "van", "", "Narrow street"),
    ("fruit", "north", 3, 2100, "", "", ""),
    ("fruit", "dock", 2, 1400, "", "", "For stock"),
    ("fish", "brabant", 4, 2400, "", "", ""),
    ("fish", "east", 3, 1800, "", "", ""),
    ("dock", "frisia", 2, 1600, "", "Antwerp trunk", ""),
    ("dock", "coast", 2, 1300, "", "Antwerp trunk", ""),
)


def write_template(folder: Path, excel: bool) -> list[Path]:
    """Write the setup and the order sheet, and return their paths. Nothing that exists is replaced."""
    setup, orders = folder / "day.toml", folder / ("orders.xlsx" if excel else "orders.csv")
    for path in (path for path in (setup, orders) if path.exists()):
        raise InputError(f"{path}: exists already; move it away, or name another folder")
    rows: list[list[object]] = []
    for number, (origin, destination, pallets, kg, *rest) in enumerate(_ORDERS, start=101):
        chilled = "chilled" * (origin in ("dairy", "fish"))
        rows.append([f"A-{number}", pallets, kg, *_PLACES[origin], *_PLACES[destination], chilled, chilled, *rest])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}") from None
    write_bytes(orders, _workbook(rows) if excel else csv_bytes(_COLUMNS, rows))
    write_bytes(setup, _SETUP.format(orders=orders.name).encode())
    return [setup, orders]


def _workbook(rows: list[list[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Orders", "B2"
    sheet.append(_COLUMNS)
    for row in rows:
        sheet.append(
            [time.fromisoformat(cell) if isinstance(cell, str) and ":" in cell else cell or None for cell in row]
        )
    for heading, *cells in sheet.columns:
        column = sheet.column_dimensions[heading.column_letter]
        form = "hh:mm" if cells[0].is_date else "@" if heading.column == 1 else "General"
        heading.font = Font(bold=True)
        column.width = 18 if heading.value in ("pickup", "delivery", "carrier", "remarks") else len(heading.value) + 5
        column.number_format = form
        for cell in cells:
            cell.number_format = form
    book.save(content := io.BytesIO())
    return content.getvalue()
