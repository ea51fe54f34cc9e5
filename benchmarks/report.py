"""The report of a day of 2,000 requests: how long it takes to write and to open, and its size. Needs Chromium."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from common import main, print_header, print_row
from playwright.sync_api import sync_playwright

REPEATS = 3
STARTING_UP = 3000  # milliseconds for which a new browser is busy with itself
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def command(folder: Path, line: str) -> float:
    """Seconds for the whole process."""
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "cpsched", *line.split()], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def in_browser(page_file: Path) -> tuple[float, float]:
    """Seconds until all charts are painted in a new browser, and then until a vehicle's choice is."""
    program = os.environ.get("CPSCHED_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
    if program is None:
        sys.exit("no Chromium is on the path; set CPSCHED_BROWSER to one")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.wait_for_timeout(STARTING_UP)
        began = time.perf_counter()
        page.goto(page_file.as_uri())
        page.wait_for_function("() => document.documentElement.classList.contains('ready')")
        page.evaluate(PAINTED)
        opened = time.perf_counter()
        page.evaluate(f"document.querySelector('#totals td button').click(); {PAINTED}")
        return opened - began, time.perf_counter() - opened


def large_day(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command(folder, "generate crossdock --requests 2000 --seed 3 --doors 40 --out day.json")
        command(folder, f"solve day.json --time-limit {20 * options.share} --seed {options.seed} --out plan.json")
        writing = [command(folder, "report day.json plan.json --out plan.html") for _ in range(REPEATS)]
        opening, choosing = zip(*(in_browser(folder / "plan.html") for _ in range(REPEATS)), strict=True)
        print_header("Step", "Median", "Slowest")
        steps = {"Read, check and write": writing, "Open": opening, "Choose a vehicle": choosing}
        for step, seconds in steps.items():
            print_row([step, f"{median(seconds):.1f} s", f"{max(seconds):.1f} s"])
        print(f"\nThe page has {(folder / 'plan.html').stat().st_size / 1e6:.1f} MB.")


if __name__ == "__main__":
    main(__doc__, [large_day])
