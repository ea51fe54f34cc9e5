"""Order sheets as people save them, and what is said about faulty ones."""

import math
from dataclasses import replace

import pytest

import cpsched
from cpsched import InputError, InputWarning, Network, Place
from routing.model.network import Roads
from tests.conftest import ROOT
from tests.cpsched.conftest import HEADER, ORDERS, SETUP, edited, write_csv
from tests.cpsched.formats.sheets.tables import COMMAS, ROWS, read, refusal, typed, workbook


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
    with pytest.warns(InputWarning, match="not read: 'Description'"):
        assert read(tmp_path, [[*HEADER, "Description"], *([*row, "oat milk"] for row in ORDERS)]) == clean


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
    assert cpsched.read("day.toml") == day


def test_the_released_setup_still_opens():
    problem = cpsched.read(ROOT / "tests/cpsched/formats/samples/setup-1.toml")
    assert (len(problem.requests), problem.fleet.latest, str(problem.dock.doors)) == (12, 1140, "2 shared doors")


def test_great_circles():
    roads = Roads(
        Network([Place("a", lat=0, lon=179.5), Place("b", lat=0, lon=-179.5), Place("pole", lat=90, lon=7)], detour=2)
    )
    degree = 2 * math.pi * 6371.0088 / 360
    assert [roads.distance("a", "b"), roads.distance("a", "pole")] == pytest.approx([2 * degree, 180 * degree])
    assert roads.matrices(["a", "b", "pole"])[0][0].tolist() == pytest.approx([0, 2 * degree, 180 * degree])
