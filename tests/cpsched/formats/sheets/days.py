"""A small day with types of vehicle, and ways to vary its setup and its sheet."""

import warnings

import pytest

import cpsched
from cpsched import InputError
from tests.cpsched.conftest import write_csv

HEAD = 'format = "cpsched-setup/1"\norders = "orders.csv"\n'
TYPES = """
[[vehicles]]
id = "big"
count = 3
capacity = { pallets = 20, kg = 9000 }
[[vehicles]]
id = "7.5t"
count = 1
capacity = { pallets = 8, kg = 3000 }
skills = "lift"
"""
PLAIN = "[fleet]\ncapacity = 20\n"
DOCK = '[roads]\nspeed = 60\n[dock]\nname = "Hub"\nx = 0\ny = 0\n'
ORDER = {"id": "1", "Pallets": "2", "Weight (kg)": "900", "Pickup": "Mill", "Pickup x": "3", "Pickup y": "4"}
ORDER |= {"Pickup from": "06:00", "Delivery": "Shop", "Delivery x": "-6", "Delivery y": "8"}
FROM_DOCK = {"Pickup": "Hub", "Pickup x": "", "Pickup y": "", "Pickup from": ""}
TO_DOCK = {"Delivery": "Hub", "Delivery x": "", "Delivery y": ""}


def sheet(*changes):
    """One order for each of the `changes`. None takes a column out."""
    orders = [ORDER | {"id": str(number)} | change for number, change in enumerate(changes or [{}], 1)]
    header = list(dict.fromkeys(key for order in orders for key, cell in order.items() if cell is not None))
    return [header, *([order.get(key) or "" for key in header] for order in orders)]


def noted(tmp_path, *changes, setup=TYPES + DOCK, head=HEAD, **options):
    """The problem and its notes."""
    write_csv(tmp_path / "orders.csv", sheet(*changes))
    (tmp_path / "day.toml").write_text(head + setup, "utf-8")
    with warnings.catch_warnings(record=True, action="always") as notes:
        problem = cpsched.read(tmp_path / "day.toml", setup=options)
    return problem, "\n".join(str(note.message) for note in notes).replace(f"{tmp_path}/", "")


def read(tmp_path, *changes, **options):
    return noted(tmp_path, *changes, **options)[0]


def refusal(tmp_path, *changes, **options):
    with pytest.raises(InputError) as error:
        read(tmp_path, *changes, **options)
    return str(error.value).replace(f"{tmp_path}/", "")
