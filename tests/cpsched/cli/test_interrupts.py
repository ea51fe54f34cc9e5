"""Ctrl-C and SIGTERM are never lost, wherever they fall."""

import signal
import threading
from contextlib import suppress

import numpy as np
import pytest

import cpsched
from cpsched import job
from cpsched.cli import main
from cpsched.generators.crossdock import generate
from routing.search.lns.workers import Workers
from routing.search.ortools import layer
from routing.search.ortools.group import Dimension, Group
from scheduling.cpsat import Effort
from scheduling.runtime import interrupts
from tests.conftest import INSTANCES
from tests.processes import ended, python, wait_for

DAY = generate(6, 1, cpsched.Doors())
LONG = {"time_limit": 60, "workers": 1}


def interrupt_in(monkeypatch, owner, name):
    """The first call of this function gets a Ctrl-C."""
    original = getattr(owner, name)

    def interrupted(*arguments, **options):
        monkeypatch.setattr(owner, name, original)
        signal.raise_signal(signal.SIGINT)
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, interrupted)


@pytest.mark.parametrize(
    "place",
    [(layer, "_read"), (job, "Inputs"), (threading.Thread, "start"), (Workers, "working")],
    ids=lambda place: place[1],
)
def test_an_early_interrupt_ends_the_search(place, monkeypatch):
    interrupt_in(monkeypatch, *place)
    assert cpsched.solve(DAY, **LONG).stats.interrupted
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert "cpsched" not in [thread.name for thread in threading.enumerate()]


def test_an_interrupt_that_a_rule_swallows_still_ends_the_search():
    def careless(plan):
        with suppress(KeyboardInterrupt):
            if threading.current_thread() is threading.main_thread():
                signal.raise_signal(signal.SIGINT)
        return True

    assert cpsched.solve(DAY, rules=[careless], **LONG).stats.interrupted


def test_a_deferred_signal_goes_to_the_callers_own_handler():
    heard = []
    before = signal.signal(signal.SIGTERM, lambda number, _: heard.append(number))
    try:
        with interrupts.deferred():
            signal.raise_signal(signal.SIGTERM)
            assert heard == []
    finally:
        signal.signal(signal.SIGTERM, before)
    assert heard == [signal.SIGTERM]


def test_routing_that_falls_back_on_cp_sat_leaves_ctrl_c_to_python(tmp_path):
    """CP-SAT's own handler would leave the system's default behind, which kills the process."""
    code = "import tests.cpsched.cli.test_interrupts as own; own.fail_to_route_then_interrupt()"
    with python(tmp_path, "-c", code) as process:
        assert ended(process)[0] == 0


def fail_to_route_then_interrupt():
    load = Dimension(np.ones((6, 6)), capacities=[3.0], from_zero=True)
    assert layer.optimise(Group(np.ones((6, 6)), [[]], {"load": load}), Effort.of(30), True) == []
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_an_interrupted_comparison_has_no_price():
    def stop_at_a_plan(progress):
        if progress.plan:
            raise KeyboardInterrupt

    both = cpsched.compare(DAY, [lambda plan: True], on_progress=stop_at_a_plan, **LONG)
    assert (both.with_rules.status, both.price) == ("feasible", None)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
def test_a_stopped_compare_keeps_the_plan_with_the_rules(how, tmp_path):
    cpsched.write(DAY, tmp_path / "day.json")
    (tmp_path / "any.py").write_text("rules = [lambda plan: True]")
    arguments = ["compare", "day.json", "--rules", "any.py", "--time-limit", 9999, "--out", "plan.json"]
    with python(tmp_path, "-m", "cpsched", *arguments) as process:
        wait_for(lambda: (tmp_path / "plan.json").exists() or process.poll() is not None)
        process.send_signal(how)
        status, out, _ = ended(process)
    assert (status, "there is no price" in out) == (0, True)
    assert cpsched.check(DAY, cpsched.read(tmp_path / "plan.json")).status == "feasible"


def hang_in_reading_until_sigterm():
    """Run the command line; it gets SIGTERM within its first file, and never returns from that."""

    def load(*_):
        signal.raise_signal(signal.SIGTERM)
        threading.Event().wait()

    cpsched.cli.source.Source.load = load
    main()


@pytest.mark.parametrize(
    "command",
    ["solve", "sweep", "bench", "pack", "check", "estimate", "compare --rules r.py", "fit plan.json --out m.json"],
)
def test_sigterm_ends_a_command_in_any_phase(command, tmp_path):
    code = "import tests.cpsched.cli.test_interrupts as own; own.hang_in_reading_until_sigterm()"
    with python(tmp_path, "-c", code, *command.split(), INSTANCES / "regional-dock.json") as process:
        status, out, err = ended(process)
    assert (status, "interrupted" in (out + err).lower(), "Traceback" in err) == (3, True, False)
