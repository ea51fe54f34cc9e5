"""The workbook as it is printed, and read back."""

from dataclasses import replace

import openpyxl
import pytest

import cpsched
from cpsched import Dock, Fleet, Plan, PlanRoute, Request, Stop, Visit
from tests.cpsched.conftest import SAMPLES
from tests.cpsched.rich_days import DOCK_DAY, DOCK_PLAN, NETWORK

pytestmark = pytest.mark.filterwarnings("ignore:.*only this sheet is read")

ORDERS = [f"SO-{number} B" for number in range(1000, 1150)]
NIGHT = cpsched.CrossDockProblem(
    clock="24h",
    fleet=Fleet(200, earliest=1380),
    dock=Dock("dock"),
    requests=[Request(name, 1, Visit("west"), Visit("north", earliest=1519, latest=3000)) for name in ORDERS],
    network=NETWORK,
)
HANDED_OVER = Plan(
    routes=[PlanRoute(name, [Stop(op, order) for order in ORDERS]) for name, op in (("1", "pickup"), ("2", "deliver"))]
)


def column(page, title):
    return next([cell for cell in cells[1:] if cell.value] for cells in page.columns if cells[0].value == title)


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    return cpsched.export(tmp_path_factory.mktemp("night") / "plan.xlsx", NIGHT, HANDED_OVER)[0]


def test_each_page_has_a_title_and_each_order_its_quantity(tmp_path):
    cpsched.export(tmp_path / "plan.xlsx", replace(DOCK_DAY, name="Monday"), DOCK_PLAN)
    page = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Drivers"]
    titles = [page.cell(row + 1, 1).value for row in (1, *(end.id for end in page.row_breaks.brk))]
    assert titles == [f"Sheet for {name} \u2013 Monday" for name in ("reefer", "van 1", "the appointments")]
    pairs = {(a.value, b.value) for a, b in zip(column(page, "Order"), column(page, "Quantity"), strict=True)}
    assert (len(pairs), {("a", "3 pallets, 900 kg"), ("c", "5 pallets")} <= pairs) == (4, True)


@pytest.mark.parametrize("kind", ["echelon", "equipment", "general", "location", "longhaul", "swapbody"])
def test_every_kind_has_quantities_and_reads_back(kind, tmp_path):
    problem, plan = (cpsched.read(SAMPLES / f"{what}-1-{kind}.json") for what in ("problem", "plan"))
    cpsched.export(tmp_path / "plan.xlsx", problem, plan)
    assert column(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Drivers"], "Quantity")
    assert cpsched.check(problem, cpsched.read(tmp_path / "plan.xlsx")).cost == pytest.approx(plan.cost)


def test_night_times_say_their_day_and_read_back(night, tmp_path):
    page = openpyxl.load_workbook(night)["Drivers"]
    assert [column(page, title)[-1].value for title in ("Earliest", "Latest")] == ["01:19+1d", "02:00+2d"]
    cpsched.export(tmp_path / "plan.csv", NIGHT, HANDED_OVER)
    assert cpsched.read(night) == cpsched.read(tmp_path / "plan.csv")
    assert cpsched.check(NIGHT, cpsched.read(night)).status == "feasible"


def test_the_door_sheet_shows_every_order_whole(night):
    page = openpyxl.load_workbook(night)["Doors"]
    [cell, _] = column(page, "Orders")
    lines = cell.value.split("\n")
    assert [name for line in lines for name in line.removesuffix(",").split(", ")] == ORDERS
    assert max(map(len, lines)) < page.column_dimensions[cell.column_letter].width
    assert page.row_dimensions[cell.row].height >= 15 * len(lines)


def test_a_title_with_more_in_its_row_is_not_passed_over(night, tmp_path):
    book = openpyxl.load_workbook(night)
    book["Drivers"]["C2"] = ORDERS[0]
    book.save(tmp_path / "edited.xlsx")
    with pytest.raises(cpsched.InputError, match="row 2"):
        cpsched.read(tmp_path / "edited.xlsx")
