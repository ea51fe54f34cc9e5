"""Untidy, oversized and damaged files of every format."""

import io
import json
import shutil
import zipfile
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpsched
from cpsched import InputError, limits
from tests.conftest import ROOT
from tests.cpsched.conftest import HEADER, write_csv
from tests.cpsched.formats.sheets.tables import MATRIX, NAMED, ROWS, TASKS, typed, workbook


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
    for name in ("setup-1.toml", "setup-1-orders.csv", "setup-1-types.toml", "setup-1-types-orders.csv"):
        shutil.copy(ROOT / "tests/cpsched/formats/samples" / name, folder)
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
    "setup-1-types-orders.csv": "setup-1-types.toml",
}


@pytest.mark.filterwarnings("ignore::cpsched.InputWarning")
@pytest.mark.parametrize("name", [*OPENED_BY, "named.toml", "setup-1.toml", "setup-1-types.toml", "tasks.csv"])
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
