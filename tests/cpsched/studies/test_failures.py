"""A study outlives its workers, and says what cannot be sent to them."""

import os
import signal
import threading
import tomllib

import psutil
import pytest

import cpsched
from cpsched.generators.crossdock import generate
from cpsched.studies import cluster
from tests.conftest import ROOT
from tests.processes import ended, python, wait_for

DAY = generate(6, 1, cpsched.Doors())
QUICK = {"iterations": 300, "workers": 1}
FATAL = "import os\nrules = [lambda plan: os.kill(os.getpid(), 9)]"


def test_local_processes_end_without_pgrep(tmp_path):
    """loky then needs psutil, which must not come only with an extra."""
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert any(name.startswith("psutil") for name in needed)
    cpsched.write(DAY, tmp_path / "day.json")
    arguments = ["solve", "day.json", "--seeds", 2, "--jobs", 2, "--iterations", 10]
    with python(tmp_path, "-m", "cpsched", *arguments, PATH="") as process:
        status, _, err = ended(process)
    assert (status, "Traceback" in err) == (0, False)


def test_ctrl_c_while_the_processes_start_shows_no_traceback(tmp_path):
    cpsched.write(DAY, tmp_path / "day.json")
    arguments = ["bench", "day.json", "--seeds", 2, "--jobs", 2, "--time-limit", 9999]
    with python(tmp_path, "-m", "cpsched", *arguments) as process:
        wait_for(lambda: len(psutil.Process(process.pid).children()) >= 4)  # two resource trackers, two workers
        os.killpg(process.pid, signal.SIGINT)
        status, out, err = ended(process)
    assert (status, "Interrupted after 0 of 2 runs" in out, "Traceback" in err) == (3, True, False)


def test_a_killed_search_starts_again(tmp_path):
    def fatal_once(plan):
        try:
            (tmp_path / "died").touch(exist_ok=False)
        except FileExistsError:
            return True
        return os.kill(os.getpid(), signal.SIGKILL)

    with pytest.warns(RuntimeWarning, match="starts again"):
        result = cpsched.solve(DAY, rules=[fatal_once], seeds=2, jobs=2, **QUICK)
    assert (result.status, result.stats.iterations, result.stats.interrupted) == ("feasible", 600, False)


def test_a_run_that_always_dies_is_given_up_and_not_saved(tmp_path):
    (tmp_path / "fatal.py").write_text(FATAL)
    settings = {"fatal": QUICK | {"rules": tmp_path / "fatal.py"}, "sound": QUICK}
    with pytest.warns(RuntimeWarning) as warned:
        runs = cpsched.bench({"day": DAY}, settings=settings, jobs=2, out=tmp_path / "runs.csv")
    assert [run.status for run in runs] == ["unknown", "feasible"]
    assert any("given up" in str(warning.message) for warning in warned)
    assert [name in (tmp_path / "runs.csv").read_text() for name in settings] == [False, True]


def test_a_rule_that_cannot_be_pickled_is_named_before_any_search(cli, tmp_path):
    cpsched.write(DAY, day := tmp_path / "day.json")
    (rules := tmp_path / "locked.py").write_text(
        "import threading\nlock = threading.Lock()\ndef guarded(plan):\n    return bool(lock)\nrules = [guarded]"
    )
    settings = [f"--setting={text}" for text in ("doors=1", "doors=2", "doors=3", f"rules={rules}")]
    for command in (["solve", "--seeds", 2, "--rules", rules], ["sweep", "--rules", rules], ["bench", *settings]):
        status, _, err = cli(*command, day, "--jobs", 2, "--iterations", 10)
        assert (status, "the rule 'guarded' cannot be sent" in err, "seed 0" in err) == (2, True, False)


def test_a_rule_that_cannot_be_unpickled_is_bad_input():
    class Fragile:
        def __call__(self, plan):
            return True

        def __reduce__(self):
            return threading.Semaphore, (-1,)

    with pytest.raises(cpsched.InputError, match="cannot be loaded in another process"):
        cpsched.solve(DAY, rules=[Fragile()], seeds=2, jobs=2, **QUICK)


@pytest.mark.parametrize("scheduler_dies", [False, True])
def test_without_workers_the_study_goes_on_here(dask, scheduler_dies, monkeypatch, caplog):
    monkeypatch.setattr(cluster, "_WAITING_SECONDS", 0.5)
    on_progress = (lambda _: dask.scheduler.kill()) if scheduler_dies else None
    with pytest.warns(RuntimeWarning) as warned:
        runs = cpsched.bench({"day": DAY}, settings={"quick": QUICK}, scheduler=dask.address, on_progress=on_progress)
    assert [run.cost for run in runs] == [cpsched.solve(DAY, **QUICK).cost]
    assert any("run on this machine" in str(warning.message) for warning in warned)
    assert "Traceback" not in caplog.text


def test_a_run_that_the_scheduler_gives_up_ends_no_study(tmp_path, monkeypatch, request):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    dask = request.getfixturevalue("dask")
    (tmp_path / "fatal.py").write_text(FATAL)
    dask.add_worker()
    with pytest.warns(RuntimeWarning) as warned:
        settings = {"fatal": QUICK | {"rules": tmp_path / "fatal.py"}}
        runs = cpsched.bench({"day": DAY}, settings=settings, scheduler=dask.address)
    assert [run.status for run in runs] == ["unknown"]
    assert any("given up" in str(warning.message) for warning in warned)


def test_a_workers_notice_reaches_the_caller():
    with pytest.warns(RuntimeWarning, match="too short"):
        assert cpsched.solve(DAY, time_limit=0, seeds=2, jobs=2).status == "feasible"
