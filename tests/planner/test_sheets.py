"""Order sheets as people save them, and what is said about faulty ones."""

import io
import json
import math
import re
import shutil
import zipfile
from dataclasses import replace
from datetime import datetime, time

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpsched
from cpsched import InputError, InputWarning, Network, Place, limits
from routing.network import Roads
from tests.conftest import ROOT
from tests.planner.conftest import HEADER, ORDERS, SETUP, edited, write_csv

ROWS = [HEADER, *ORDERS]
COMMAS = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in ROWS]


def read(tmp_path, rows, files=None, setup=SETUP, **options):
    return cpsched.read(write_csv(tmp_path / "orders.csv", rows, **options), setup=setup | {"files": files or {}})


def refusal(tmp_path, rows, **options):
    with pytest.raises(InputError) as error:
        read(tmp_path, rows, **options)
    return str(error.value).replace(f"{tmp_path}/", "").split("\n")


def workbook(path, rows, prepare=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Monday")
    for row in rows:
        sheet.append(row)
    prepare(sheet)
    book.save(path)
    return path


def typed(cell):
    return time.fromisoformat(cell) if ":" in cell else float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell or None


def test_the_clean_sheet(clean):
    first = clean.requests[0]
    assert (first.id, first.load, first.pickup.latest, first.delivery.service) == ("007", 2.5, 510, 10)
    assert (clean.clock, clean.fleet.earliest, clean.network.speed) == ("24h", 300, 1)
    assert [place.id for place in clean.network.places] == ["dock", "Gießerei", "Café Nord", "Süd", "Mill"]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        *((ROWS, {"encoding": encoding}) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")),
        *((ROWS, {"delimiter": delimiter}) for delimiter in ";\t|"),
        *((COMMAS, {"delimiter": delimiter}) for delimiter in ";\t,"),
        (ROWS, {"quoting": 1, "lineterminator": "\r"}),
        (ROWS, {"encoding": "cp850", "files": {"encoding": "cp850"}}),
        ([[f" {name.upper().replace(' ', '_')} " for name in HEADER], *ORDERS], {}),
        ([["Order No.", "Pallets (EUR)", *HEADER[2:]], *ORDERS], {}),
        ([["Orders; week 12, final"], [], HEADER, [""] * 13, ORDERS[0], [], HEADER, *ORDERS[1:], [""] * 13], {}),
        ([[*row[::-1], ""] for row in ROWS], {}),
        ([["sep=;"], *ROWS], {"delimiter": ";", "quoting": 3, "escapechar": "\\"}),
        (
            edited(
                {(2, "pickup from"): "6:00 AM", (2, "delivery until"): "1:00:00 pm", (2, "delivery service"): "0:10"}
            ),
            {},
        ),
        (edited({(3, "pickup x"): "", (3, "pickup y"): "", (2, "pickup x"): "\u221230.25"}), {}),
    ],
)
def test_an_untidy_sheet_gives_the_same_problem(clean, tmp_path, rows, options):
    path = write_csv(tmp_path / "orders.csv", rows, **{key: value for key, value in options.items() if key != "files"})
    path.write_bytes(path.read_bytes().replace(b"sep=\\;", b"sep=;"))
    assert cpsched.read(path, setup=SETUP | {"files": options.get("files", {})}) == clean


def test_a_western_code_page_is_assumed_aloud_and_others_are_asked_for(clean, tmp_path):
    with pytest.warns(InputWarning, match="Windows-1252, which gives 'Gießerei'"):
        assert read(tmp_path, ROWS, encoding="cp1252") == clean
    for name, page in (("Москва", "cp1251"), ("Wrocław", "cp1250")):
        rows = [HEADER, edited({(4, "pickup"): name, (4, "delivery"): "South"})[3]]
        assert "name its code page" in refusal(tmp_path, rows, encoding=page)[0]
        assert read(tmp_path, rows, {"encoding": page}, encoding=page).requests[0].pickup.place == name


def test_a_workbook_with_time_cells_and_padded_ids(clean, tmp_path):
    def pad(sheet):
        sheet["A3"].number_format = sheet["A4"].number_format = "000"

    rows = [["Monday's orders"], HEADER, *([int(row[0]), *map(typed, row[1:])] for row in ORDERS)]
    assert cpsched.read(workbook(tmp_path / "orders.xlsx", rows, pad), setup=SETUP) == clean


def test_a_formula_without_a_value_is_no_empty_cell(tmp_path):
    with pytest.raises(
        InputError, match=r"sheet 'Monday', row 2, column G \(pickup until\): the formula =F2\+1 has no"
    ):
        cpsched.read(workbook(tmp_path / "orders.xlsx", edited({(2, "pickup until"): "=F2+1"})), setup=SETUP)


@pytest.mark.parametrize(
    ("form", "files"),
    [("2026-03-{day:02}T{time}", {}), ("{day}.3.2026 {time}", {}), ("03/{day:02}/2026 {time}", {"dates": "mdy"})],
)
def test_dates_count_from_the_first_midnight(tmp_path, form, files):
    rows = [
        [form.format(day=4 + (c > 7), time=cell) if ":" in cell else cell for c, cell in enumerate(row)] for row in ROWS
    ]
    problem = read(tmp_path, rows, files)
    assert (problem.clock, problem.requests[0].pickup.latest, problem.requests[0].delivery.earliest) == (
        "2026-03-04T00:00",
        510,
        1440 + 540,
    )


def test_time_zones_are_reconciled(tmp_path):
    times = {(2, "pickup from"): "2026-03-04T06:00+01:00", (2, "pickup until"): "2026-03-04T07:30Z"}
    assert read(tmp_path, edited(times)).requests[0].pickup.latest == 510


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({(2, "pickup from"): "03/04/2026 06:00"}, "either number may be the month"),
        ({(2, "pickup from"): "6.30"}, "is a plain number among clock times"),
        ({(2, "pickup from"): "2026-03-04"}, "a date without a time of day"),
        ({(2, "pickup from"): "06:75"}, "is not a time"),
        ({(2, "load"): "1,250", (2, "pickup x"): "-30,25"}, "'1,250' may mean 1.250 or 1250"),
        ({(3, "pickup y"): "1"}, "'Gießerei' has other coordinates in row 2"),
        ({(4, "pickup x"): "", (4, "pickup y"): ""}, "row 4, column C (pickup): 'Mill' has no coordinates"),
        ({(1, "pickup until"): "pickup untill"}, "did you mean 'pickup until'?"),
        ({(4, "id"): "Total"}, "looks like a row of totals"),
        ({(1, "load"): "weight"}, "has no column 'load'"),
    ],
)
@pytest.mark.filterwarnings("ignore::cpsched.InputWarning")
def test_what_is_in_doubt_is_refused_with_its_cause(tmp_path, changes, cause):
    assert any(cause in line for line in refusal(tmp_path, edited(changes)))


def test_hours_are_not_taken_for_minutes(tmp_path):
    rows = [[cell.replace(":", ".") for cell in row] for row in ROWS]
    assert "if they are hours or parts of a day" in refusal(tmp_path, rows)[0]
    rows = [["46085." + cell.replace(":", "") if ":" in cell else cell for cell in row] for row in ROWS]
    assert "Excel's day numbers" in refusal(tmp_path, rows)[0]


def test_all_faults_are_listed_at_once(tmp_path):
    faults = {(2, "load"): "-1", (2, "pickup until"): "05:00", (3, "load"): "", (4, "id"): "007", (4, "load"): "NaN"}
    assert refusal(tmp_path, edited(faults)) == [
        "orders.csv, row 2, column B (load): must not be negative, but is -1",
        "orders.csv, row 2, column G (pickup until): the window ends (05:00) before it starts (06:00); "
        "for the next day, add +1d",
        "orders.csv, row 3, column B (load): is missing",
        "orders.csv, row 4, column A (id): '007' is also in row 2",
        "orders.csv, row 4, column B (load): nan is not a finite number",
    ]


def test_other_columns_are_named_and_passed_over(clean, tmp_path):
    with pytest.warns(InputWarning, match="not read: 'Remarks'"):
        assert read(tmp_path, [[*HEADER, "Remarks"], *([*row, "ring twice"] for row in ORDERS)]) == clean


def test_a_file_that_was_cut_off(tmp_path):
    path = write_csv(tmp_path / "orders.csv", ROWS)
    path.write_bytes(path.read_bytes()[:-16])
    with pytest.raises(InputError, match="row 4: the file ends after 10 of 13 cells"):
        cpsched.read(path, setup=SETUP)
    workbook(path := tmp_path / "orders.xlsx", ROWS).write_bytes(path.read_bytes()[:-99])
    with pytest.raises(InputError, match="damaged or cut off"):
        cpsched.read(path, setup=SETUP)


def test_no_orders_make_an_empty_plan(cli, tmp_path):
    write_csv(tmp_path / "orders.csv", [HEADER])
    files = [
        ("--report", tmp_path / "r.html"),
        ("--report", tmp_path / "r.png"),
        ("--export", tmp_path / "r.xlsx"),
        ("--export", tmp_path / "r.geojson"),
    ]
    status, out, _ = cli(
        "solve", tmp_path / "orders.csv", "--capacity", 1, "--dock", "0,0", "--speed", 1, *sum(files, ())
    )
    assert (status, out.split()[6:8]) == (0, ["Cost", "0.00"])
    assert all(path.exists() for _, path in files)


def test_flags_do_what_a_setup_does(clean, cli, tmp_path):
    flags = [
        "--capacity",
        10,
        "--dock",
        "0,0",
        "--speed",
        60,
        "--doors",
        1,
        "--shift",
        "05:00-22:00",
        "--handling",
        "10+2",
    ]
    assert cli("convert", write_csv(tmp_path / "orders.csv", ROWS), *flags, "--out", tmp_path / "p.json")[0] == 0
    pace = cpsched.Handling(10, 2)
    assert cpsched.read(tmp_path / "p.json") == replace(
        clean, fleet=replace(clean.fleet, latest=1320), dock=replace(clean.dock, unload=pace, reload=pace)
    )
    assert "give --capacity and --dock" in cli("solve", tmp_path / "orders.csv")[2]


def test_a_sheet_finds_its_setup_and_no_result_replaces_either(day, cli):
    assert cpsched.read("orders.csv") == day
    assert cpsched.read("day.toml", setup={"fleet": {"vehicles": 2}}).fleet == replace(day.fleet, vehicles=2)
    for arguments in (
        ["solve", "day.toml", "--export", "orders.csv"],
        ["solve", "orders.csv", "--out", "day.toml"],
        ["init"],
    ):
        assert cli(*arguments)[0] == 2
    assert cli("init", "excel", "--excel")[0] == 0
    assert cpsched.read("excel/day.toml") == cpsched.read("day.toml") == day


def test_the_released_setup_still_opens():
    problem = cpsched.read(ROOT / "tests/formats/samples/setup-1.toml")
    assert (len(problem.requests), problem.fleet.latest, str(problem.dock.doors)) == (12, 1140, "2 shared doors")


def test_great_circles():
    roads = Roads(
        Network([Place("a", lat=0, lon=179.5), Place("b", lat=0, lon=-179.5), Place("pole", lat=90, lon=7)], detour=2)
    )
    degree = 2 * math.pi * 6371.0088 / 360
    assert [roads.distance("a", "b"), roads.distance("a", "pole")] == pytest.approx([2 * degree, 180 * degree])
    assert roads.matrices(["a", "b", "pole"])[0][0].tolist() == pytest.approx([0, 2 * degree, 180 * degree])


NAMED = [["id", "load", "pickup", "delivery"], ["1", "1", "A", "B"], ["2", "1", "C", "B"]]
MATRIX = [
    ["km", "DOCK", "A", "B", "C"],
    ["dock", "", 5, 7, ""],
    ["A", "inf", 0, 1e300, 2],
    ["B", 7, "", 0, ""],
    ["C", 4, 9e14, "-", 0],
]


def with_roads(tmp_path, rows=NAMED, **roads):
    return read(tmp_path, rows, setup={"fleet": {"capacity": 9}, "dock": {"name": "dock"}, "roads": roads})


def test_missing_roads_are_driven_around(tmp_path):
    problem = with_roads(tmp_path, times=str(write_csv(tmp_path / "m.csv", MATRIX)))
    result = cpsched.solve(problem, iterations=2000, workers=1)
    assert (result.cost, result.stats.rejected) == (5 + 2 + 4 + 7 + 7, 0)
    stops = result.plan.routes[0].stops
    backwards = cpsched.Plan(routes=[cpsched.PlanRoute("1", [stops[1], stops[0], *stops[2:]])])
    assert (
        cpsched.check(problem, backwards).violations[0].message
        == "vehicle 1 drives from dock to C, but there is no usable road"
    )
    cpsched.write(problem, tmp_path / "p.json")
    assert cpsched.read(tmp_path / "p.json") == problem

    general = cpsched.GeneralProblem(
        vehicles=[cpsched.Vehicle("van", "dock")],
        orders=[cpsched.Order(name, delivery=name) for name in "CA"],
        network=problem.network,
    )
    assert cpsched.solve(general, iterations=2000, workers=1).cost == 11


def test_a_place_that_no_road_reaches_is_a_proof(tmp_path):
    cut = [row if row[0] != "B" else ["B", "", "", 0, ""] for row in MATRIX]
    result = cpsched.solve(with_roads(tmp_path, times=str(write_csv(tmp_path / "m.csv", cut))))
    assert (result.status, result.reasons[0].kind) == ("infeasible", "road")


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (MATRIX[:-1], "has 3 rows and 4 columns"),
        ([row[:-1] for row in MATRIX[:-1]], r"row 3, column C \(pickup\): 'C' is not in"),
        ([[0, 1], [1, 0]], r"has 2 rows, but there are 4 places \(dock, A, B, C\)"),
        ([*MATRIX[:-1], ["C", 4, -9, "nan", 0]], "row 5, column C: must be a number of 0 or more.*\n.*column D"),
        ([*MATRIX[:-1], ["C", 4]], "row 5: has 1 values, but the matrix has 4 rows"),
    ],
)
def test_a_faulty_matrix(tmp_path, matrix, message):
    with pytest.raises(InputError, match=message):
        with_roads(tmp_path, times=str(write_csv(tmp_path / "m.csv", matrix)))


def test_an_osrm_answer_is_checked_against_the_places(tmp_path):
    points = {"dock": (52.0, 5.0), "A": (52.1, 5.0), "B": (52.2, 5.0), "C": (52.3, 5.0)}
    places = str(
        write_csv(
            tmp_path / "places.csv", [["name", "lat", "lon"], *([name, *point] for name, point in points.items())]
        )
    )
    answer = {"code": "Ok", "durations": [[600 * abs(i - j) for j in range(4)] for i in range(4)]}
    answer["distances"] = [[None if (i, j) == (3, 1) else 11_500 * abs(i - j) for j in range(4)] for i in range(4)]
    answer["sources"] = [{"location": [lon, lat]} for lat, lon in points.values()]
    (tmp_path / "t.json").write_text(json.dumps(answer))
    roads = Roads(with_roads(tmp_path, osrm=str(tmp_path / "t.json"), places=places).network)
    assert (roads.distance("dock", "B"), roads.time("dock", "B"), roads.time("C", "A")) == (23, 20, math.inf)
    (tmp_path / "t.json").write_text(json.dumps(answer | {"sources": answer["sources"][::-1]}))
    with pytest.raises(InputError, match=r"sources\[0\] is 33 km from 'dock'"):
        with_roads(tmp_path, osrm=str(tmp_path / "t.json"), places=places)


TASKS = [
    ["task", "vehicle", "duration", "earliest", "latest", "travel", "resource", "after"],
    ["unload A", "A", 20, "08:00", "08:05", "", "door", ""],
    ["load B", "B", 15, "", "", "", "door", "unload A"],
    ["drop B", "B", "", "", "09:00", 30, "", ""],
]


def test_a_schedule_as_a_table_is_explained_in_clock_times(cli, tmp_path):
    status, out, _ = cli("check", write_csv(tmp_path / "s.csv", TASKS), "--report", tmp_path / "s.html")
    assert status == 1
    assert "drop B cannot start before 09:05, 5 minutes after its latest start of 09:00" in out
    assert "let drop B start 5 minutes later, at 09:05" in (tmp_path / "s.html").read_text()


def test_one_door_is_not_taken_for_two(tmp_path):
    with pytest.raises(InputError, match="is 'Door' the 'door' of row 2"):
        cpsched.read(write_csv(tmp_path / "s.csv", [*TASKS, ["load C", "C", 5, "", "", "", "Door", ""]]))


def test_a_remark_is_not_taken_for_a_task(tmp_path):
    with pytest.raises(InputError, match="'Printed on Monday' stands alone"):
        cpsched.read(write_csv(tmp_path / "s.csv", [*TASKS, ["Printed on Monday"] + [""] * 7]))
    rows = [["task", "duration", "after"], ["gate opens", "", ""], ["load", 5, "gate opens"]]
    assert [task.id for task in cpsched.read(write_csv(tmp_path / "s.csv", rows)).tasks] == ["gate opens", "load"]


def test_json_takes_clock_times_and_dates(tmp_path):
    tasks = [{"id": "a", "earliest": "2026-03-04T23:50", "duration": 30}, {"id": "b", "latest": "2026-03-05T00:10"}]
    document = {"format": "cpsched-schedule/1", "tasks": tasks, "routes": [{"vehicle": "v", "tasks": ["a", "b"]}]}
    (tmp_path / "s.json").write_text(json.dumps(document))
    assert "b cannot start before 2026-03-05T00:20" in cpsched.check(cpsched.read(tmp_path / "s.json")).summary
    assert cpsched.Task("a", earliest="08:30", latest="01:00+1d") == cpsched.Task("a", earliest=510, latest=1500)


def test_benchmark_files_may_be_untidy_too(tmp_path):
    tidy = "2 10 1\n0 0 0 0 0 100 0 0 0\n1 3.5 0 -4 0 50 1 2 0\n2 3 4 4 0 50 1 0 1\n"
    problems = []
    for text in (tidy, "My copy\n\n" + tidy.replace(" ", ";").replace(".", ",")):
        (tmp_path / "lc.txt").write_text(text, encoding="utf-16")
        problems.append(cpsched.read(tmp_path / "lc.txt"))
    assert problems[0] == problems[1]


def test_limits_are_refused_before_the_work(tmp_path, monkeypatch):
    with (huge := tmp_path / "huge.json").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with (
        zipfile.ZipFile(packed := tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("x", "w") as member,
    ):
        for _ in range(257):
            member.write(bytes(2**20))
    (deep := tmp_path / "deep.toml").write_text("a = " + "[" * 40)
    many = {"format": "cpsched-problem/1", "kind": "crossdock", "requests": [0] * (limits.REQUESTS + 1)}
    (long := tmp_path / "long.json").write_text(json.dumps(many))
    tall = write_csv(tmp_path / "tall.csv", [HEADER, *[["x"]] * (limits.REQUESTS + 99)])
    for path, message in {
        huge: "larger than 256 MB",
        packed: "unpacks to more",
        deep: "nested",
        long: "100,000 requests",
        tall: "100,000 rows",
    }.items():
        with pytest.raises(InputError, match=message):
            cpsched.read(path)
    with pytest.raises(InputError, match="GB of memory"):
        limits.require_memory(10**6)


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    write_csv(folder / "named.csv", NAMED)
    write_csv(folder / "m.csv", MATRIX)
    write_csv(folder / "tasks.csv", TASKS)
    workbook(
        folder / "orders.xlsx",
        [[typed(cell) for cell in row] for row in ROWS]
        + [["1", 1, "Mill", *[None] * 2, datetime(2026, 1, 1), None, "Süd"]],
    )
    head = 'format = "cpsched-setup/1"\norders = "{}"\n[fleet]\ncapacity = 9\nearliest = 05:00:00\n'
    head += '[dock]\nname = "dock"\nx = 0\ny = 0\n[roads]\nspeed = 9\n'
    (folder / "named.toml").write_text(head.format("named.csv") + 'times = "m.csv"\n')
    (folder / "book.toml").write_text(head.format("orders.xlsx"))
    for name in ("setup-1.toml", "setup-1-orders.csv"):
        shutil.copy(ROOT / "tests/formats/samples" / name, folder)
    return folder


DAMAGE = [
    b"",
    b"\0",
    b'"',
    b",",
    b";",
    b"\n",
    b"-",
    b"1e999",
    b"9" * 400,
    b"nan",
    b":",
    b"\xff",
    b"[",
    b"=",
    b"2026-13-01T",
    b".",
    b"0",
]
OPENED_BY = {
    "m.csv": "named.toml",
    "named.csv": "named.toml",
    "orders.xlsx": "book.toml",
    "setup-1-orders.csv": "setup-1.toml",
}


@pytest.mark.filterwarnings("ignore::cpsched.InputWarning")
@pytest.mark.parametrize("name", [*OPENED_BY, "named.toml", "setup-1.toml", "tasks.csv"])
@settings(max_examples=150)
@given(random=st.randoms(use_true_random=True))
def test_a_damaged_file_is_read_or_refused_cleanly(originals, name, random):
    def damaged(data):
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(data) + 1)
            data = data[:at] + random.choice(DAMAGE) + data[at + random.choice([0, 0, 1, 1, 4, 20, 10**6]) :]
        return data

    path = originals / name
    whole = content = path.read_bytes()
    if name.endswith(".xlsx") and random.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(packed := io.BytesIO(), "w") as new:
            for member in old.namelist():
                new.writestr(member, damaged(old.read(member)) if "sheet2" in member else old.read(member))
        content = packed.getvalue()
    path.write_bytes(damaged(content) if content is whole else content)
    try:
        assert isinstance(
            cpsched.read(originals / OPENED_BY.get(name, name)), cpsched.CrossDockProblem | cpsched.Schedule
        )
    except InputError as error:
        assert str(originals) in str(error) or "cannot be read" in str(error)
    finally:
        path.write_bytes(whole)
