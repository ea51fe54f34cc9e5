"""The columns of an order sheet for measures, windows, requirements, ends at the dock and appointments."""

import pytest

from routing.kinds.crossdock.dock import Appointment
from routing.model.visit import Visit
from tests.cpsched.formats.sheets.days import DOCK, FROM_DOCK, PLAIN, TO_DOCK, TYPES, noted, read, refusal

KG = "Weight (kg)"
DOORS = TYPES + DOCK + 'doors = [{ id = "D1", skills = "cold" }, "D2", 3]\n'
TRUNK = TYPES + DOCK + '[[dock.appointments]]\nid = "Trunk"\nop = "unload"\nwindow = "08:00-09:00"\nduration = 25\n'


@pytest.mark.parametrize(
    "weight",
    [{"kg": "900"}, {"Gross weight kg": "900"}, {"Load (kg)": "900"}, {"Weight (t)": "0.9"}, {"Weight": "0.9 t"}],
)
def test_a_measure_under_another_heading_or_in_another_unit(tmp_path, weight):
    problem, notes = noted(tmp_path, {KG: None} | weight)
    assert (problem.requests[0].load, notes) == ({"pallets": 2, "kg": 900}, "")


def test_any_heading_can_be_given_a_measure(tmp_path):
    problem = read(tmp_path, {KG: None, "Gewicht (t)": "0.9"}, columns={"Gewicht (t)": "kg"})
    assert problem.requests[0].load == {"pallets": 2, "kg": 900}


@pytest.mark.parametrize(
    ("change", "load", "note"),
    [
        ({KG: None, "Weight": "900"}, {"pallets": 2, "kg": 900}, "names no unit, and is read in kg"),
        ({KG: ""}, {"pallets": 2, "kg": 0}, "row 2: the empty amount of kg is read as 0"),
        ({KG: None}, {"pallets": 2}, "has no column for the measure 'kg'"),
        ({"Cartons": "40"}, {"pallets": 2, "kg": 900}, "not read: 'Cartons'"),
    ],
)
def test_what_is_assumed_of_a_load_is_noted(tmp_path, change, load, note):
    problem, notes = noted(tmp_path, change)
    assert (problem.requests[0].load, note in notes) == (load, True)


def test_a_measure_that_only_the_handling_uses(tmp_path):
    problem = read(tmp_path, {"Cartons": "40"}, setup=TYPES + DOCK + 'unload = { per_unit = { cartons = "6 s" } }')
    assert (problem.requests[0].load["cartons"], problem.dock.unload.per_unit) == (40, {"cartons": 0.1})


@pytest.mark.parametrize(
    ("change", "setup", "cause"),
    [
        ({}, PLAIN + DOCK, "give the capacity by measure"),
        ({"Volume (m3)": "4"}, TYPES + DOCK, "may hold a load or a limit"),
        ({KG: None, "Weight (g)": "4"}, TYPES + DOCK, "does not know its unit"),
        ({"Pallets": "4 kg"}, TYPES + DOCK, "is in kg, but its measure is in pallets"),
        ({"Pallets": "", KG: ""}, TYPES + DOCK, "(Pallets): is missing"),
        ({KG: "-1"}, TYPES + DOCK, "must not be negative"),
        ({}, TYPES.replace("kg = 3000", "weight = 3000") + DOCK, "'kg' and 'weight' look like one measure"),
        ({KG: None, "Truck type": "big"}, PLAIN + DOCK, "list the types as [[vehicles]]"),
        ({"Truck type": "tiny"}, TYPES + DOCK, "no vehicle type 'tiny'; known vehicle types are big, 7.5t"),
        ({"Skills": "crane"}, TYPES + DOCK, "no vehicle type has the skill 'crane'"),
        ({"Door": "D1"}, TYPES + DOCK + "doors = 3", "name the dock's doors"),
        ({"Door": "D1, D7"}, DOORS, "no door 'D7'"),
        ({"Delivery from (UTC+2)": "09:00"}, TYPES + DOCK, "does not know what 'utc+2' means"),
        ({"Notes": "before 10:00"}, TYPES + DOCK, "may hold a time"),
        (FROM_DOCK | {"Pickup": ""}, TYPES + DOCK, "the pickup is missing; if it is the dock, write 'Hub'"),
        (FROM_DOCK | TO_DOCK, TYPES + DOCK, "needs a pickup, a delivery or an appointment"),
        ({"Ready": "07:00"}, TYPES + DOCK, "is for an order whose pickup is the dock"),
        ({"Appointment": "09:30"}, TYPES + DOCK, "is for an order that starts or ends at the dock"),
        (FROM_DOCK | TO_DOCK | {"Appointment": "09:30"}, TYPES + DOCK, "may bring the order or take it"),
        (FROM_DOCK | {"Carrier": "Trunc"}, TRUNK, "has no appointment"),
        (TO_DOCK | {"Carrier": "Trunk"}, TRUNK, "comes to unload, so the order's pickup must be the dock"),
        (FROM_DOCK | {"Carrier": "Trunk", "Appointment": "09:30"}, TRUNK, "'Trunk' has another time"),
        (FROM_DOCK | {"Carrier": "Trunk", "Appointment duration": "40"}, TRUNK, "takes 25 minutes elsewhere"),
    ],
)
def test_what_cannot_be_honoured_is_refused_with_its_cure(tmp_path, change, setup, cause):
    assert cause in refusal(tmp_path, change, setup=setup)


@pytest.mark.parametrize(
    "windows",
    [
        {"Delivery window": "09:00-12:00, 14:00-17:00"},
        {"Delivery slot (1)": "09:00-12:00", "Delivery slot (2)": "14:00-17:00"},
        {"Delivery window 1": "9-12 Uhr", "Delivery window 3": "2-5pm"},
        {"Delivery window": "09:00-12:00", "Second delivery from": "14:00", "Delivery 2 until": "17:00"},
    ],
)
def test_several_windows(tmp_path, windows):
    delivery = read(tmp_path, windows | {"Delivery service": "5", "Delivery setup": "12"}).requests[0].delivery
    assert delivery == tuple(Visit("Shop", earliest=at, latest=at + 180, service=5, setup=12) for at in (540, 840))


def test_a_service_for_each_call_is_a_setup(tmp_path):
    problem = read(tmp_path, {"Pickup service": "20"}, setup='service = "per call"\n' + TYPES + DOCK)
    assert problem.requests[0].pickup == Visit("Mill", earliest=360, setup=20)


@pytest.mark.parametrize(
    ("column", "cell", "able"),
    [
        ("Truck type", "7,5 T", ["7.5t"]),
        ("Truck type", "big or 7.5t", ["big", "7.5t"]),
        ("Truck type", "lift", ["7.5t"]),
        ("Truck type", "any", ["big", "7.5t"]),
        ("Skills", "Lift", ["7.5t"]),
        ("Door", "d2", ["D2"]),
        ("Door", "D2/3", ["D2", "3"]),
        ("Door skills", "cold", ["D1"]),
    ],
)
def test_only_those_that_an_order_names_can_serve_it(tmp_path, column, cell, able):
    problem = read(tmp_path, {column: cell}, {"Truck type": "big", "Door": "D1"}, setup=DOORS)
    request, at_door = problem.requests[0], column.startswith("Door")
    asked, offered = (request.door_skills, problem.dock.doors) if at_door else (request.skills, problem.vehicles)
    assert [one.id for one in offered if set(asked) <= set(one.skills)] == able


def test_a_name_that_is_also_a_skill_of_another_is_still_the_name(tmp_path):
    problem = read(tmp_path, {"Truck type": "big"}, setup=TYPES.replace('"lift"', '"big"') + DOCK)
    assert [set(problem.requests[0].skills) <= set(one.skills) for one in problem.vehicles] == [True, False]


def test_all_columns_of_remarks_reach_the_order(tmp_path):
    problem, notes = noted(tmp_path, {"Notes": "ring twice", "Delivery instructions": "back yard", "Penalty": "70"})
    assert (problem.requests[0].remarks, problem.requests[0].penalty, notes) == ("ring twice; back yard", 70, "")


@pytest.mark.parametrize(
    "ready",
    [{"Pickup from": "07:10"}, {"Pickup": "dock", "Ready": "07:10"}, {"Pickup": "", "Ready at dock": "07:10"}],
)
def test_orders_that_start_or_end_at_the_dock(tmp_path, ready):
    out, back = read(tmp_path, FROM_DOCK | ready, TO_DOCK | {"Due": "15:00"}).requests
    assert (out.pickup, out.ready, out.delivery, back.delivery, back.due) == (None, 430, Visit("Shop"), None, 900)


def test_a_sheet_of_deliveries_alone(tmp_path):
    problem, notes = noted(tmp_path, dict.fromkeys(FROM_DOCK))
    assert (problem.requests[0].pickup, "every order starts at the dock" in notes) == (None, True)


@pytest.mark.parametrize("more", [{"Pickup x": "0", "Pickup y": "0"}, {"Pickup until": "08:00"}])
def test_an_end_at_the_dock_with_coordinates_or_a_window_is_a_stop(tmp_path, more):
    problem, notes = noted(tmp_path, FROM_DOCK | {KG: None, "Pickup from": "06:00"} | more, setup=PLAIN + DOCK)
    assert (problem.requests[0].pickup.place, problem.requests[0].pickup.earliest) == ("Hub", 360)
    assert "row 2: an end at the dock is a stop on the road" in notes


def test_appointments_are_matched_or_made(tmp_path):
    problem, notes = noted(
        tmp_path,
        FROM_DOCK | {"Carrier": "trunk", "Appointment": "08:15"},
        TO_DOCK | {"Carrier": "East", "Appointment": "09:30"},
        TO_DOCK | {"Carrier": "east", "Appointment": "09:30", "Pallets": "5"},
        TO_DOCK | {"Carrier": "East", "Appointment": "14:00-14:30", "Appointment duration": "50"},
        FROM_DOCK | {"Carrier": "West", "Appointment": "07:00"},
        {"Carrier": "Own fleet"},
        setup=TRUNK + "[dock.reload]\nper_unit = { pallets = 3 }",
    )
    assert problem.dock.appointments == (
        Appointment("Trunk", "unload", 25, earliest=495, latest=495, requests=["1"]),
        Appointment("East 09:30", "reload", 21, earliest=570, latest=570, requests=["2", "3"]),
        Appointment("East 14:00", "reload", 50, earliest=840, latest=870, requests=["4"]),
        Appointment("West", "unload", 30, earliest=420, latest=420, requests=["5"]),
    )
    for said in ("for 21 minutes, the handling time", "'West' is taken to hold its door for 30", "row 7: the carrier"):
        assert said in notes


def test_a_carrier_is_bookkeeping_in_a_day_without_appointments(tmp_path):
    problem, notes = noted(tmp_path, TO_DOCK | {"Carrier": "East"})
    assert (problem.dock.appointments, notes) == ((), "orders.csv: these columns are not read: 'Carrier'")
