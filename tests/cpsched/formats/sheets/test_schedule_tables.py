"""Schedules as tables, and with clock times."""

import json

import pytest

import cpsched
from cpsched import InputError
from tests.cpsched.conftest import write_csv
from tests.cpsched.formats.sheets.tables import TASKS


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
