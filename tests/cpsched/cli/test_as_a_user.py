"""The command as a process of its own: a first day from start to page, and being stopped.

CPSCHED_COMMAND names an installed command to try instead of this checkout's.
"""

import os
import signal
import subprocess
import sys
import time

import pytest

import cpsched
from tests.conftest import ROOT
from tests.cpsched.exports.browser import chromium, labels, opened, search

COMMAND = [os.environ["CPSCHED_COMMAND"]] if "CPSCHED_COMMAND" in os.environ else [sys.executable, "-m", "cpsched"]
ENVIRONMENT = os.environ | ({} if "CPSCHED_COMMAND" in os.environ else {"PYTHONPATH": str(ROOT)})
PATIENCE = 180  # seconds: only against a hang


def start(folder, *arguments, **variables):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *arguments], cwd=folder, env=ENVIRONMENT | variables, text=True, **pipes)


def run(folder, *arguments):
    out, err = (process := start(folder, *arguments)).communicate(timeout=PATIENCE)
    assert process.returncode == 0, err
    return out


def test_from_an_empty_folder_to_a_page_in_a_browser(tmp_path):
    run(tmp_path, "init")
    with (tmp_path / "orders.csv").open("a", encoding="utf-8") as sheet:
        sheet.write("</script><b>x,2,900,Gouda dairy,,,06:30,08:00,10,Zwolle,52.51,6.09,10:00,15:00,15,,,,,\n")
    assert "Wrote plan.html" in run(tmp_path, "solve", "day.toml", "--iterations", "5000", "--report", "plan.html")

    with chromium() as browser, opened(browser, tmp_path / "plan.html") as page:
        assert (page.locator(".plot:visible").count(), page.locator("figure:visible").count()) == (3, 1)
        search(page, "</script><b>x")
        assert page.locator("tr.lit td", has_text="</script><b>x").count() >= 2
        assert "Zwolle" in labels(page, "map")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda how: how.name)
def test_however_it_is_stopped_a_valid_plan_remains(tmp_path, how):
    run(tmp_path, "init")
    process, deadline = (
        start(tmp_path, "solve", "day.toml", "--time-limit", "9999", "--out", "plan.json"),
        time.monotonic() + PATIENCE,
    )
    try:
        while not (tmp_path / "plan.json").exists() and time.monotonic() < deadline and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(how)
        out, _ = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    verdict = cpsched.check(cpsched.read(tmp_path / "day.toml"), cpsched.read(tmp_path / "plan.json"))
    assert verdict.status == "feasible"
    if how != signal.SIGKILL:
        assert (process.returncode, f"{verdict.cost:.2f}" in out, "interrupted" in out) == (0, True, True)


@pytest.mark.parametrize("initial", [False, True])
def test_a_stop_while_compiling_keeps_what_there_is(tmp_path, initial):
    run(tmp_path, "init")
    cpsched.write(cpsched.solve(cpsched.read(tmp_path / "day.toml"), iterations=1).plan, tmp_path / "old.json")
    arguments = ["solve", "day.toml", "--out", "new.json", *["--initial", "old.json"] * initial]
    process = start(tmp_path, *arguments, NUMBA_CACHE_DIR=str(tmp_path / "empty"))
    assert any("Compiling" in line for line in process.stderr)
    process.send_signal(signal.SIGTERM)
    _, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, (tmp_path / "new.json").exists(), err) == (0 if initial else 3, initial, "")
