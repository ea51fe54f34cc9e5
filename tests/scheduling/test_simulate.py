"""Delays and varying times, against arithmetic."""

import json
from math import log, log1p, sqrt
from statistics import NormalDist

import pytest

import cpsched
from cpsched import Lag, Resource, Route, Schedule, Task
from tests.conftest import INSTANCES


def over(factor, spread):
    """The chance that a lognormal factor with a mean of 1 exceeds this one."""
    sigma = sqrt(log1p(spread**2))
    return 1 - NormalDist(-(sigma**2) / 2, sigma).cdf(log(factor))


HANDOVER = Schedule(
    [Task("leave"), Task("unload"), Task("reload"), Task("shop", latest=120), Task("far shop", latest=999)],
    [Route("one", ["leave", "unload"], [100]), Route("two", ["reload", "shop", "far shop"])],
    [Lag("unload", "reload", min=0, anchor="end", name="transfer of 7")],
)


@pytest.mark.parametrize("spread", [0.1, 0.3])
def test_a_stop_is_late_as_often_as_the_drive_before_its_transfer_is_too_long(spread):
    simulation = cpsched.check(HANDOVER, simulate=spread).simulation
    assert simulation.late == {"shop": pytest.approx(over(1.2, spread), abs=0.03)}
    assert simulation.late_share == simulation.late["shop"] / 2
    [transfer] = simulation.transfers
    assert (transfer.name, transfer.tasks) == ("transfer of 7", ("unload", "reload"))
    assert transfer.amount == pytest.approx(100 * spread * 0.39, rel=0.15)


@pytest.mark.parametrize("name", ["food-dock.json", "cold-store.json", "two-depots.json", "river-week.json"])
def test_without_a_spread_nothing_is_late(name):
    problem = cpsched.read(INSTANCES / name)
    verdict = cpsched.check(problem, cpsched.solve(problem, iterations=500, workers=1).plan, simulate=0)
    assert (bool(verdict.simulation.late), verdict.simulation.transfers) == ("lateness" in verdict.penalties, ())


def test_a_delay_lists_all_that_becomes_late_along_routes_and_queues():
    tasks = [Task("a", 10, latest=0), Task("b", 10, latest=12), Task("c", latest=30), Task("d", latest=60)]
    schedule = Schedule(tasks, [Route("truck", ["b", "c", "d"], [5, 5])], [Resource("door", 1, ["a", "b"])])
    verdict = cpsched.check(schedule, delays={"a": 20})
    assert [(finding.tasks, finding.amount) for finding in verdict.late] == [(("a",), 20), (("b",), 18), (("c",), 15)]


def test_the_command_prints_both(cli, tmp_path):
    cpsched.write(HANDOVER, file := tmp_path / "day.json")
    assert "reload waits for unload" in cli("check", file, "--simulate", "20%")[1]
    assert json.loads(cli("check", file, "--simulate", "0.2", "--json")[1])["simulation"]["spread"] == 0.2
    assert "Late if the order stays\n  - shop starts at 130" in cli("check", file, "--delay", "unload=30")[1]
    assert cli("check", file, "--simulate", "20")[0] == cli("check", file, "--simulate", "much")[0] == 2
