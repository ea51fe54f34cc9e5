"""Studies: results, resuming, local processes, and a real Dask cluster on loopback."""

import csv
import shutil
import signal

import pytest

import cpsched
from cpsched.generators.crossdock import generate
from cpsched.studies import runner
from tests.conftest import ROOT

SAMPLES = ROOT / "tests/cpsched/formats/samples"
DAYS = {"=small": generate(6, 1, cpsched.Doors()), "large": generate(12, 2, cpsched.Doors())}
QUICK = {"iterations": 300, "workers": 1}
SETTINGS = {"free": QUICK, "shut": QUICK | {"doors": 0}}
ALONE = "rules = [lambda plan: all(len(route.stops) <= 2 for route in plan.routes)]"


def rows_in(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def outcomes(runs):
    return [(run.instance, run.setting, run.seed, run.cost) for run in runs]


@pytest.fixture(scope="module")
def expected():
    return [
        (name, setting, seed, cpsched.solve(day, seed=seed, **options).cost)
        for name, day in DAYS.items()
        for setting, options in SETTINGS.items()
        for seed in (0, 1)
    ]


@pytest.fixture
def searches(monkeypatch):
    seen, run_job = [], runner.run_job
    monkeypatch.setattr(runner, "run_job", lambda job, *rest: seen.append(job.problem) or run_job(job, *rest))
    return seen


def test_an_interrupted_study_resumes_without_repeating_a_run(expected, searches, tmp_path):
    def stop_in_the_fourth(_):
        if len(searches) == 4:
            raise KeyboardInterrupt

    study = {
        "settings": SETTINGS,
        "seeds": [0, 1],
        "jobs": 1,
        "out": tmp_path / "runs.csv",
        "plans": tmp_path / "plans",
    }
    assert outcomes(cpsched.bench(DAYS, **study, on_progress=stop_in_the_fourth)) == expected[:3]
    runs = cpsched.bench(DAYS, **study, reference={"=small": 1e6, ("large", "shut"): 100})
    assert (outcomes(runs), len(searches)) == (expected, 4 + 5)
    assert [run.result is None for run in runs] == [True] * 3 + [False] * 5
    assert [run.reference for run in runs] == [1e6] * 4 + [None, None, 100, 100]
    assert runs[-1].gap == pytest.approx(runs[-1].cost - 100, abs=1e-3)
    assert cpsched.read(tmp_path / "plans" / f"{runs[0].key}.json").cost == runs[0].cost
    assert (cpsched.bench(DAYS, **study), len(searches)) == (runs, 9)
    assert rows_in(tmp_path / "runs.csv")[0]["instance"] == "'=small"

    cpsched.bench({"large": DAYS["=small"]}, **study)  # another problem under the same name
    assert len(rows_in(tmp_path / "runs.csv")) == 8 + 4


def test_the_released_results_file_is_resumed_from(searches, cli, tmp_path):
    shutil.copy(SAMPLES / "results-1.csv", out := tmp_path / "results.csv")
    status, summary, _ = cli("bench", SAMPLES / "problem-1.json", "--seeds", 2, "--iterations", 300, "--out", out)
    assert (status, searches, out.read_bytes()) == (0, [], (SAMPLES / "results-1.csv").read_bytes())
    assert "2 of 2" in summary


def test_local_processes_get_rule_files_and_the_summary_has_gaps(cli, tmp_path):
    cpsched.write(DAYS["=small"], day := tmp_path / "day.json")
    (tmp_path / "alone.py").write_text(ALONE)
    (tmp_path / "values.csv").write_text("Instance;Best known\nday;1000,5\n")
    settings = ["--setting", "doors=0", "--setting", f"rules={tmp_path / 'alone.py'}"]
    files = ["--reference", tmp_path / "values.csv", "--out", tmp_path / "runs.csv"]
    status, summary, _ = cli("bench", day, "--iterations", 1500, "--jobs", 2, *settings, *files)
    runs = {row["setting"][:5]: row for row in rows_in(tmp_path / "runs.csv")}
    assert (status, int(runs["rules"]["routes"]) >= 6) == (0, True)
    assert float(runs["doors"]["cost"]) == cpsched.solve(DAYS["=small"], doors=0, iterations=1500, workers=1).cost
    assert f"doors=0: mean gap {float(runs['doors']['cost']) / 10.005 - 100:+.2f}%" in summary


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--setting", "door=2"], "there is no option 'door'; did you mean 'doors'?"),
        (["--setting", "time_limit=soon"], "--setting takes something like"),
        (["--setting", "engine=fast"], "engine must be"),
        (["--seeds", "5..1"], "--seeds takes"),
        (["--jobs", "0"], "jobs must be a whole number"),
        (["--out", "other.csv"], "other.csv: exists, and holds no results"),
        (["--out", "torn.csv"], "torn.csv, line 4: has 2 cells"),
        (["--reference", "other.csv"], "has no header with the columns 'instance' and 'value'"),
    ],
)
def test_bad_input_is_refused_before_any_search(arguments, message, searches, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.csv").write_text("a,b\n1,2\n")
    (tmp_path / "torn.csv").write_bytes((SAMPLES / "results-1.csv").read_bytes() + b"day,default")
    status, _, error = cli("bench", SAMPLES / "problem-1.json", *arguments)
    assert (status, searches, message in error) == (2, [], True)
    assert (tmp_path / "other.csv").read_text() == "a,b\n1,2\n"


def test_reference_values_are_read_in_the_named_code_page(cli, tmp_path):
    cpsched.write(DAYS["large"], tmp_path / "café.json")
    (tmp_path / "values.csv").write_text("instance,value\ncafé,1234.5\n", "cp850")
    files = [tmp_path / "café.json", "--reference", tmp_path / "values.csv", "--encoding", "cp850"]
    status, output, _ = cli("bench", *files, "--iterations", 10, "--jobs", 1)
    assert (status, "1234.50" in output) == (0, True)


def test_several_seeds_give_the_best_of_them():
    day = generate(30, 3, cpsched.Doors(1))
    each = [cpsched.solve(day, seed=seed, **QUICK).cost for seed in (4, 5, 6)]
    best = cpsched.solve(day, seed=4, seeds=3, jobs=1, **QUICK)
    assert (best.cost, best.stats.iterations) == (min(each), 900)


def test_a_study_gets_every_result_once_though_a_worker_is_killed(dask, expected, tmp_path):
    """A rule makes the first worker that meets it say who it is, and hang in the middle of its search."""
    address, workers, seen, victim = dask.address, [dask.add_worker(), dask.add_worker()], [], tmp_path / "victim"
    (tmp_path / "trap.py").write_text(
        "import os, time\n"
        "def trap(plan):\n"
        "    try:\n"
        f"        os.symlink(str(os.getpid()), {str(victim)!r})\n"
        "        time.sleep(600)\n"
        "    except FileExistsError:\n"
        "        return True\n"
        "rules = [trap]\n"
    )

    def kill(_):
        for worker in workers if seen and victim.is_symlink() else ():
            if str(worker.pid) == str(victim.readlink()):
                worker.kill()

    settings = SETTINGS | {"trap": QUICK | {"rules": tmp_path / "trap.py"}}
    study = {"settings": settings, "seeds": [0, 1], "scheduler": address, "out": tmp_path / "runs.csv"}
    runs = cpsched.bench(DAYS, **study, on_run=seen.append, on_progress=kill)
    assert sorted(worker.poll() or 0 for worker in workers) == [-signal.SIGKILL, 0]
    assert [outcome for outcome in outcomes(runs) if outcome[1] != "trap"] == expected
    keys = sorted({run.key for run in runs if run.status == "feasible"})
    assert len(keys) == 12
    assert sorted(run.key for run in seen) == sorted(row["key"] for row in rows_in(tmp_path / "runs.csv")) == keys

    costs = [result.cost for result in cpsched.sweep(DAYS["large"], "0..2", scheduler=address, **QUICK).values()]
    assert costs == sorted(costs, reverse=True)
    assert cpsched.solve(DAYS["large"], seeds=2, scheduler=address, **QUICK).cost == min(e[3] for e in expected[4:6])


def test_a_worker_loads_the_search_once_and_outside_the_time_limit(searches, monkeypatch):
    monkeypatch.setattr(runner, "_loaded", set())
    packed = runner.cloudpickle.dumps(runner.Job(DAYS["large"], time_limit=0.1))
    for expected_searches in (2, 3):
        assert runner._run(packed, 1).status == "feasible"
        assert len(searches) == expected_searches
