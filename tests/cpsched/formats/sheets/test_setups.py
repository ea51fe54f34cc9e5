"""Setups with types of vehicle, named doors, appointments, road profiles and rules, and those without a dock."""

import csv
import shutil
import warnings

import openpyxl
import pytest

import cpsched
from routing.kinds.crossdock.dock import Appointment, Door, Handling
from routing.model.network import RoadProfile
from routing.model.site import Site
from routing.model.vehicle import Vehicle, roads_of
from scheduling.model.breaks import Break, Rest
from tests.cpsched.conftest import SAMPLES, write_csv
from tests.cpsched.formats.sheets.days import DOCK, FROM_DOCK, HEAD, PLAIN, TYPES, noted, read, refusal
from tests.cpsched.formats.sheets.tables import typed

pytestmark = pytest.mark.filterwarnings("ignore::cpsched.InputWarning")
LISTS = {
    "Vehicles": """Type,Count,Pallets,Max weight (kg),Skills,Shift end,Fixed cost,Cost per km,Max km,Max stops,\
Speed factor,Profile,Rest after,Rest,Max shift (h),Time cost (EUR/h),Break (min),Break window
artic,unlimited,26,24 t,,,80,,,,,,4h30,45,11,30,45,11:00-13:30
3.5t,2,4,1200,tail lift,18:00,,0.5,300,12,1.25,town,,,11,30,45,11:00-13:30""",
    "Doors": """Door,Direction,Skills,Open,Changeover (min)
Nord,in/out,chilled,06:00-12:00 & 13:00-20:00,5
Süd,outbound,,,""",
    "Appointments": "Carrier,Direction,From,Until,Duration,Door\nNight trunk,in,06:00,06:30,40 min,nord",
}
LISTED = """format = "cpsched-setup/1"
name = "Wednesday"
orders = "{}"
service = "per call"
vehicles = "{}"
fleet = {{ shift = "05:00-21:00" }}
roads = {{ speed = 60, detour = 1.3, profiles.town = {{ speed = 45, detour = 1.2 }} }}
[dock]
doors = "{}"
appointments = "{}"
name = "Kassel"
lat = 51.3
lon = 9.5
unload_all = true
unload = {{ preparation = 10, per_unit = 2 }}
reload = {{ preparation = 5, per_unit = 1.5 }}
"""


@pytest.fixture
def sample():
    return cpsched.read(SAMPLES / "setup-1-types.toml")


def test_the_sample_with_types(sample):
    shared = {"earliest": 300, "max_duration": 660, "time_cost": 0.5, "breaks": [Break(45, earliest=660, latest=810)]}
    big = {"capacity": {"pallets": 26, "kg": 24000}, "latest": 1260, "fixed_cost": 80, "rest": Rest(270, 45)}
    small = {"capacity": {"pallets": 4, "kg": 1200}, "latest": 1080, "skills": ["tail lift", "3.5t"], "max_stops": 12}
    small |= {"max_distance": 300, "distance_cost": 0.5, "speed_factor": 1.25, "profile": "town"}
    assert sample.vehicles == (
        Vehicle("artic", count=None, **shared, **big),
        Vehicle("3.5t", count=2, **shared, **small),
    )
    assert sample.dock.doors == (
        Door("Nord", skills=["chilled", "Nord"], open=[(360, 720), (780, 1200)], changeover=5),
        Door("Süd", ops=["reload"]),
    )
    assert sample.dock.appointments == (
        Appointment("Night trunk", "unload", 40, earliest=360, latest=390, door="Nord", requests=["W4"]),
        Appointment("Rhön Cargo", "reload", 6, earliest=810, latest=810, requests=["W6"]),
    )
    assert (sample.dock.unload_all, sample.dock.reload) == (True, Handling(5, {"pallets": 1.5}))
    assert sample.network.profiles == {"town": RoadProfile(speed=0.75, detour=1.2)}


def test_further_files_say_the_same_as_tables(sample, tmp_path):
    shutil.copy(SAMPLES / "setup-1-types-orders.csv", tmp_path / "orders.csv")
    for name, text in LISTS.items():
        (tmp_path / f"{name}.csv").write_text(text + "\n", "utf-8")
    (tmp_path / "day.toml").write_text(LISTED.format("orders.csv", *(f"{name}.csv" for name in LISTS)), "utf-8")
    assert cpsched.read(tmp_path / "day.toml") == sample


@pytest.mark.parametrize("names", [list(LISTS), ["day.xlsx"] * 3])
def test_further_sheets_say_the_same_as_tables(sample, tmp_path, names):
    book = openpyxl.Workbook()
    for name, text in {**LISTS, "Orders": (SAMPLES / "setup-1-types-orders.csv").read_text("utf-8")}.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append([cell if "-" in cell else typed(cell) for cell in row])
    book.save(tmp_path / "day.xlsx")
    (tmp_path / "day.toml").write_text(LISTED.format("day.xlsx", *names), "utf-8")
    assert cpsched.read(tmp_path / "day.toml") == cpsched.read(tmp_path / "day.xlsx") == sample


def with_vehicles(tmp_path, *rows):
    write_csv(tmp_path / "v.csv", [row.split(",") for row in rows])
    return {"setup": 'vehicles = "v.csv"\n' + DOCK}


def test_single_vehicles_are_required_by_their_type(tmp_path):
    listed = with_vehicles(
        tmp_path, "LKW,Type,Capacity (pallets),Nutzlast", "K1,rigid,8,4", "K2,rigid,9,5", "K3,van,2,1"
    )
    problem = read(tmp_path, {"Truck type": "rigid"}, columns={"LKW": "id", "Nutzlast": "payload (t)"}, **listed)
    assert (problem.requests[0].skills, problem.requests[0].load) == (("rigid",), {"pallets": 2, "tonnes": 0.9})
    assert problem.vehicles[1] == Vehicle("K2", capacity={"pallets": 9, "tonnes": 5}, skills=["rigid"])


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Start", "06:00", "v.csv, row 2, column D (Start): is a place, not a time"),
        ("Max height", "4", "column D (Max height): is not read"),
        ("Max distance (miles)", "90", "is in miles"),
        ("Max duration", "13", 'v.csv, row 2: max_duration: 13 may be hours or minutes; write "13 h"'),
        ("Break", "45", "v.csv, row 2: breaks[0]: needs the window"),
        ("Rest", "45", "v.csv, row 2: rest.after: is missing"),
        ("Count", "2.5", "v.csv, row 2: count: must be a whole number"),
    ],
)
def test_a_faulty_sheet_of_vehicles(tmp_path, heading, cell, cause):
    assert cause in refusal(tmp_path, **with_vehicles(tmp_path, f"id,pallets,kg,{heading}", f"big,9,4000,{cell}"))


@pytest.mark.parametrize(("row", "cause"), [("Total,2,9,4000", "a row of totals"), ("Ask Bo,,,", "stands alone")])
def test_a_last_line_is_no_vehicle(tmp_path, row, cause):
    assert cause in refusal(tmp_path, **with_vehicles(tmp_path, "id,count,pallets,kg", "big,2,9,4000", row))


@pytest.mark.parametrize(
    ("setup", "cause"),
    [
        (TYPES + "brakes = []\n" + DOCK, "vehicles[1] ('7.5t').brakes: unknown key"),
        (TYPES + "max_duration = 13\n" + DOCK, 'write "13 h" or "13 min"'),
        (TYPES + 'rest = { after = "long", duration = 45 }\n' + DOCK, "rest.after: must be a number of minutes"),
        (TYPES + 'breaks = { duration = 45, window = "14:00-11:00" }\n' + DOCK, "ends (11:00) before it starts"),
        (TYPES + 'shift = "early"\n' + DOCK, "vehicles[1] ('7.5t'): earliest must be a time"),
        (TYPES + 'shift = "06:00-14:00"\nlatest = "15:00"\n' + DOCK, "give only one"),
        (TYPES + "time_cost = 1\ncost_per_hour = 60\n" + DOCK, "give either time_cost"),
        (TYPES + 'profile = "bike"\n' + DOCK, "day.toml: vehicle '7.5t' has the unknown profile 'bike'"),
        (TYPES + 'start = "Yard"\n' + DOCK, "is at unknown place 'Yard'"),
        (TYPES + "open = true\n" + DOCK, "a cross-dock's vehicles have no 'open'"),
        (TYPES + "[fleet]\nvehicles = 2\n" + DOCK, "cannot count several types"),
        ('vehicles = "Trucks"\n' + DOCK, "or a sheet of the orders' workbook, not 'Trucks'"),
        (DOCK, "fleet: is missing"),
        (TYPES, 'dock: is missing; for a day without one, give kind = "general"'),
        ('kind = "general"\n' + TYPES + DOCK, "a general problem has none"),
        ('kind = "general"\n' + TYPES + "[roads]\nspeed = 9", "vehicle 'big' needs a start"),
        (TYPES + DOCK + 'doors = ["A", "A"]', "door 'A' is listed more than once"),
        (TYPES + DOCK + 'doors = [{ id = "A", ops = "up" }]', 'dock.doors[0]: ops: must be "unload"'),
        (TYPES + DOCK + 'doors = [{ id = "A", open = "06:00" }]', "needs a time at which the door closes"),
        (TYPES + DOCK + 'appointments = [{ id = "T", op = "in", door = "A" }]', "is at unknown door 'A'"),
        (TYPES + DOCK + 'appointments = [{ id = "T", op = "both" }]', "appointments[0] ('T').op: must be"),
    ],
)
def test_a_faulty_setup(tmp_path, setup, cause):
    assert cause in refusal(tmp_path, setup=setup)


def test_a_fleet_by_itself_is_one_type(tmp_path):
    fleet = "[fleet]\ncapacity = { pallets = 9, kg = 800 }\n"
    assert read(tmp_path, setup=fleet + DOCK).fleet == cpsched.Fleet({"pallets": 9, "kg": 800})
    problem = read(tmp_path, setup=fleet + "max_stops = 5\n" + DOCK)
    assert problem.vehicles == (Vehicle("vehicle", count=None, capacity={"pallets": 9, "kg": 800}, max_stops=5),)


def test_flags_overrule_every_type(cli, tmp_path):
    read(tmp_path, setup=TYPES + 'fixed_cost = 5\nlatest = "12:00"\n' + DOCK)
    flags = "--capacity", "kg=2000", "--fixed-cost", 9, "--shift", "05:00-18:00", "--out", tmp_path / "p.json"
    assert cli("convert", tmp_path / "day.toml", *flags)[0] == 0
    small = cpsched.read(tmp_path / "p.json").vehicles[1]
    assert (small.capacity, small.fixed_cost, small.latest) == ({"pallets": 8, "kg": 2000}, 9, 1080)


def test_the_times_of_a_night(tmp_path):
    fleet = '[fleet]\nshift = "20:00-06:00"\nbreaks = { duration = 30, window = "01:00-02:00" }\n'
    dock = (
        'doors = [{ id = "A", open = ["18:00", "08:00"] }]\nappointments = [{ id = "T", op = "in", window = "03:00" }]'
    )
    problem, notes = noted(tmp_path, {"Pickup from": "21:00"}, setup=fleet + TYPES + DOCK + dock)
    assert (problem.vehicles[0].latest, problem.vehicles[0].breaks) == (1800, (Break(30, earliest=1500, latest=1560),))
    assert (problem.dock.doors[0].open, problem.dock.appointments[0].latest) == (((1080, 1920),), 1620)
    assert "dock.appointments[0] ('T'): a window in the small hours" in notes


def test_dates_in_the_setup_go_on_the_clock_of_the_sheet(tmp_path):
    dock = 'appointments = [{ id = "T", op = "in", window = 2026-05-05T03:00:00, duration = 5 }]'
    problem = read(tmp_path, {"Date": "2026-05-04"}, setup=TYPES + DOCK + dock)
    assert (problem.clock, problem.dock.appointments[0].earliest) == ("2026-05-04T00:00", 1440 + 180)


def test_a_day_of_appointments_needs_no_sheet_vehicles_or_roads(tmp_path):
    dock = '[dock]\ndoors = ["A"]\nappointments = [{ id = "T", op = "out", window = "08:00-09:00", duration = "1 h" }]'
    problem, notes = noted(tmp_path, head='format = "cpsched-setup/1"\n', setup=dock)
    assert (problem.dock.appointments, notes) == ((Appointment("T", "reload", 60, earliest=480, latest=540),), "")


def test_a_profile_with_its_own_matrix(tmp_path):
    rows = [["", "Shop", "Mill", "Hub"], ["Shop", 0, 1, 2], ["Mill", 3, 0, 4], ["Hub", 5, 6, 0]]
    write_csv(tmp_path / "slow.csv", rows)
    problem = read(tmp_path, setup=TYPES + 'profile = "slow"\n' + DOCK + '[roads.profiles.slow]\ntimes = "slow.csv"')
    assert [roads_of(vehicle, problem.network).time("Hub", "Mill") for vehicle in problem.vehicles] == [5, 6]
    by_time = TYPES + DOCK.replace("speed = 60", 'times = "slow.csv"') + "[roads.profiles.slow]\nspeed = 20"
    assert "[roads] has times alone" in refusal(tmp_path, setup=by_time)


def test_rules_come_from_json_and_no_code_is_run(tmp_path):
    cpsched.write(rules := [cpsched.rules.MaxDwell(30)], tmp_path / "cold.json")
    assert list(read(tmp_path, head=HEAD + 'rules = "cold.json"\n').rules) == rules
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    assert "give --rules own.py" in refusal(tmp_path, head=HEAD + 'rules = ["own.py"]\n')
    assert not (tmp_path / "ran").exists()


def test_a_general_problem(tmp_path):
    depots = 'kind = "general"\ndepots = [{ name = "N", x = 0, y = 9 }, { name = "S", x = 0, y = -9 }]\n'
    setup = depots + 'roads.speed = 60\nfleet.start = "N"\n' + TYPES + 'start = "S"\nopen = true\n'
    windows = {"Delivery window": "08:00-09:00; 11:00-12:00", "Truck type": "big"}
    problem = read(tmp_path, {}, FROM_DOCK | {"Pickup": ""} | windows, setup=setup)
    shipment, delivery = problem.orders
    assert [(vehicle.start, vehicle.open) for vehicle in problem.vehicles] == [("N", False), ("S", True)]
    assert (shipment.pickup, delivery.pickup, delivery.skills) == ((Site("Mill", earliest=360),), (), ("big",))
    assert delivery.delivery == (Site("Shop", earliest=480, latest=540), Site("Shop", earliest=660, latest=720))
    assert "may hold a door" in refusal(tmp_path, {"Door": "D1"}, setup=setup)


def test_a_general_problem_with_one_depot_and_a_plain_fleet(tmp_path):
    setup = 'kind = "general"\nroads.speed = 60\ndepot = { x = 0, y = 0 }\n' + PLAIN
    problem = read(tmp_path, {"Weight (kg)": None}, setup=setup)
    assert (problem.vehicles, problem.orders[0].load) == ((Vehicle("vehicle", "depot", count=None, capacity=20),), 2)


def test_the_template_is_read_without_a_note_in_both_forms(cli, tmp_path):
    assert cli("init", tmp_path / "csv")[0] == cli("init", tmp_path / "excel", "--excel")[0] == 0
    with warnings.catch_warnings(action="error"):
        problem = cpsched.read(tmp_path / "csv/day.toml")
        assert cpsched.read(tmp_path / "excel/day.toml") == problem
    assert (len(problem.vehicles), problem.dock.appointments[0].requests) == (2, ("A-111", "A-112"))


def test_the_template_has_a_feasible_plan_with_transfers(cli, tmp_path):
    def route(vehicle, *legs):
        ends = zip(("pickup", "deliver"), legs, strict=True)
        return cpsched.PlanRoute(vehicle, [cpsched.Stop(op, f"A-{number}") for op, leg in ends for number in leg])

    assert cli("init", tmp_path)[0] == 0
    routes = [
        route("truck 1", [103, 104, 101, 102], [111, 104, 101, 107]),
        route("truck 2", [109, 110], [110, 103]),
        route("truck 3", [105, 107, 108], [109, 105, 102]),
        route("van 1", [106], [106, 112]),
    ]
    verdict = cpsched.check(cpsched.read(tmp_path / "day.toml"), cpsched.Plan(routes=routes), time_limit=60)
    assert verdict.status == "feasible"
