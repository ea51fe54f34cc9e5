"""Reading and writing: old files open, clean and untidy files agree, bad files say what is wrong."""

import json
import os
import pickle
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cpsched
from tests.conftest import INSTANCES

SAMPLES = Path(__file__).parent / "samples"
WEN = "2 33 6 22 30 10 1\n0 1000 2000 1000 2000 0\n1 4000 6000 1000 9000 16\n2 0 0 500 500 4\n"
WINDOWS = "800 900 400 500\n700 820 380 480\n"


def wen_file(folder, text=WEN, windows=WINDOWS, encode=str.encode):
    if windows is not None:
        (folder / "day_tw.txt").write_bytes(encode(windows))
    (folder / "day.txt").write_bytes(encode(text))
    return folder / "day.txt"


def refusal(path):
    with pytest.raises(cpsched.InputError) as error:
        cpsched.read(path)
    return str(error.value)


@pytest.mark.parametrize(
    "path", [*sorted(SAMPLES.glob("*.json")), *sorted(INSTANCES.glob("*.json"))], ids=lambda p: p.name
)
def test_released_and_bundled_files_survive_a_round_trip_whole(path, tmp_path):
    cpsched.write(cpsched.read(path), tmp_path / "copy.json")
    assert json.loads((tmp_path / "copy.json").read_text()) == json.loads(path.read_text())


@pytest.mark.filterwarnings("ignore::cpsched.InputWarning")
@pytest.mark.parametrize("path", sorted(SAMPLES.glob("drivers-*")), ids=lambda path: path.name)
def test_a_released_driver_sheet_still_gives_its_plan(path):
    version = path.stem.removeprefix("drivers-")
    verdict = cpsched.check(cpsched.read(SAMPLES / f"problem-{version}.json"), cpsched.read(path))
    assert verdict.cost == pytest.approx(cpsched.read(SAMPLES / f"plan-{version}.json").cost)
    assert "anew" not in verdict.summary


@pytest.mark.parametrize(
    "version", ["1", "1-echelon", "1-equipment", "1-general", "1-location", "1-longhaul", "1-swapbody"]
)
def test_the_released_plan_still_fits_the_released_problem(version):
    plan = cpsched.read(SAMPLES / f"plan-{version}.json")
    assert cpsched.check(cpsched.read(SAMPLES / f"problem-{version}.json"), plan).cost == pytest.approx(plan.cost)


def test_plans_can_be_hashed_and_verdicts_sent_to_another_process():
    problem, plan = (cpsched.read(SAMPLES / f"{name}-1.json") for name in ("problem", "plan"))
    timed = pickle.loads(pickle.dumps(cpsched.check(problem, plan))).timed
    assert len({problem, plan, timed, cpsched.read(SAMPLES / "plan-1.json")}) == 2 + (timed != plan)


def test_wen_units_become_kilometres_and_minutes(tmp_path):
    problem = cpsched.read(wen_file(tmp_path))
    assert (problem.fleet.earliest, problem.fleet.latest, problem.network.speed) == (360, 1320, 0.5)
    pickup, delivery = (
        cpsched.Visit("supplier 1", earliest=400, latest=500),
        cpsched.Visit("customer 1", earliest=800, latest=900),
    )
    assert problem.requests[0] == cpsched.Request("1", 16, pickup, delivery)
    assert {cpsched.Place("supplier 1", 1, 9), cpsched.Place("customer 1", 4, 6)} < set(problem.network.places)


def test_every_public_wen_file_opens(data):
    paths = list((data / "benchmarks/wen").glob("Data*_?.txt"))
    assert paths
    for path in paths:
        assert len(cpsched.read(path).requests) == int(path.stem[4:-2])


@pytest.mark.parametrize("newline", ["\r\n", "\r", " \n\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline):
    def encode(text):
        return text.replace("\n", newline).encode(encoding)

    clean = cpsched.read(wen_file(tmp_path))
    assert cpsched.read(wen_file(tmp_path, encode=encode)) == clean
    (tmp_path / "p.json").write_bytes(encode((SAMPLES / "problem-1.json").read_text(encoding="utf-8")))
    assert cpsched.read(tmp_path / "p.json") == cpsched.read(SAMPLES / "problem-1.json")


@pytest.mark.parametrize(
    "text, windows, message",
    [
        (WEN, None, "day_tw.txt, which does not exist"),
        (WEN, WINDOWS[:16], "day_tw.txt: has 1 rows of windows for 2 requests"),
        (WEN, WINDOWS.replace("820", "600"), "day_tw.txt, line 2: the window ends (600) before it starts (700)"),
        (WEN[:-16], WINDOWS, "day.txt, line 1: announces the dock and 2 requests, but 2 rows follow"),
        (WEN[:-3], WINDOWS, "day.txt, line 4: has 5 numbers, but needs 6"),
        (WEN.replace(" 16", " 1,600"), WINDOWS, "day.txt, line 3: '1,600' may mean 1.600 or 1600"),
        (WEN.replace(" 16", " nan"), WINDOWS, "day.txt, line 3: 'nan' is not a finite number"),
        (WEN.replace(" 16", " -1"), WINDOWS, "day.txt, line 3: load: must be greater than or equal to 0"),
        (WEN.replace(" 30 ", " 0 "), WINDOWS, "day.txt, line 1: speed: must be greater than 0"),
        (WEN.replace("2 0 0", "1 0 0"), WINDOWS, "is listed more than once"),
    ],
)
def test_a_bad_wen_file_is_refused_with_its_line_and_cause(tmp_path, text, windows, message):
    assert message in refusal(wen_file(tmp_path, text, windows))


@pytest.mark.parametrize(
    "old, new, message",
    [
        ('"capacity"', '"capacty"', "fleet.capacty: unknown key; did you mean 'capacity'?"),
        ('"service"', '"servise"', "requests[0] ('A-101').pickup.servise: unknown key; did you mean 'service'?"),
        ('"load": 4', '"load": -4', "load: must be greater than or equal to 0, not -4"),
        ('"load": 4', '"load": NaN', "load: must be"),
        ('"load": 4', '"load": true', "load: must be a number, not True"),
        ('"load": 4', '"load": 4, "load": 5', "the key 'load' appears twice"),
        ('"A-102"', '"A-101"', "request 'A-101' is listed more than once"),
        ('"depot": "Yard"', '"depot": "Yarn"', "the depot is at unknown place 'Yarn'; did you mean 'Yard'?"),
        ("[0, 6,", "[6,", "the distances row of 'Yard' has"),
        ('"inbound"', '"shared"', "dock.doors: give either shared doors, or both"),
        ("problem/1", "problem/2", "format: this version of cpsched does not know 'cpsched-problem/2'"),
        ('"crossdock"', "[]", "kind: this version of cpsched does not know []"),
        ('"fleet":', '"fleet"', "line 5, column 11: not valid JSON"),
    ],
)
def test_a_bad_problem_is_refused_with_its_place_and_cause(tmp_path, old, new, message):
    path = tmp_path / "bad.json"
    path.write_text((SAMPLES / "problem-1.json").read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    assert message in refusal(path)
    assert refusal(path).startswith(str(path))


@pytest.mark.parametrize(
    "content, message",
    [
        (b"", "is empty"),
        (b"hello", "no known format"),
        (b'{"a": "\xe9"}', "not UTF-8"),
        (b"[" * 10**5, "nested too deeply"),
    ],
    ids=["empty", "text", "code page", "deep"],
)
def test_files_that_are_something_else(tmp_path, content, message):
    (tmp_path / "x").write_bytes(content)
    assert message in refusal(tmp_path / "x")


@given(
    st.sampled_from(sorted(SAMPLES.glob("*.json"))),
    st.randoms(use_true_random=False),
    st.sampled_from([None, -1, 1e308, "", "x", [], {}, [[]], True]),
)
def test_any_value_in_any_place_is_read_or_refused_cleanly(tmp_path_factory, sample, random, value):
    data = holder = json.loads(sample.read_text(encoding="utf-8"))
    while True:
        key = random.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (isinstance(holder[key], dict | list) and holder[key]) or random.random() < 0.15:
            break
        holder = holder[key]
    holder[key] = value
    path = tmp_path_factory.getbasetemp() / "damaged.json"
    path.write_text(json.dumps(data))
    try:
        assert type(cpsched.read(path)) is type(cpsched.read(sample))
    except cpsched.InputError as error:
        assert str(error).startswith(str(path))


def test_a_number_as_an_id_is_its_text(tmp_path):
    plan = {
        "format": "cpsched-plan/1",
        "kind": "crossdock",
        "routes": [{"vehicle": 1, "stops": [{"op": "pickup", "request": 7}]}],
    }
    (tmp_path / "p.json").write_text(json.dumps(plan))
    assert cpsched.read(tmp_path / "p.json").routes == (cpsched.PlanRoute("1", [cpsched.Stop("pickup", "7")]),)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(cpsched.InputError, match="No space left"):
        cpsched.write(cpsched.Plan(routes=[]), tmp_path / "plan.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.json", "old")]
