"""What a planner waits for: the help, a very large day, and a stop in each phase. Prints Markdown tables."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from common import print_header, print_machine, print_row

COMMAND = [sys.executable, "-m", "cpsched"]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def seconds_for(*arguments: object) -> float:
    began = time.perf_counter()
    subprocess.run([*COMMAND, *map(str, arguments)], check=True, **QUIET)
    return time.perf_counter() - began


def stopped(problem: Path, after: float, how: signal.Signals, **variables: str) -> list[str]:
    (plan := problem.with_name("plan.json")).unlink(missing_ok=True)
    began, first = time.perf_counter(), None
    process = subprocess.Popen(
        [*COMMAND, "solve", problem, "--time-limit", "300", "--out", plan], env=os.environ | variables, **QUIET
    )
    while time.perf_counter() - began < after:
        first = first or (time.perf_counter() - began if plan.exists() else None)
        time.sleep(0.02)
    process.send_signal(how)
    _, status, usage = os.wait4(process.pid, 0)
    ended = time.perf_counter() - began - after
    valid = "none yet" if not plan.exists() else "valid" if seconds_for("check", problem, plan) else ""
    return [
        f"{ended:.2f} s",
        str(os.waitstatus_to_exitcode(status)),
        valid,
        f"{first:.1f} s" if first else "",
        f"{usage.ru_maxrss / 1024:.0f} MB",
    ]


def main() -> None:
    print_machine()
    print(f"\n`cpsched --help`: {median(seconds_for('--help') for _ in range(11)):.2f} s, the median of 11 runs.")
    print_header("Requests", "Stopped", "Ends after", "Status", "Plan", "First plan after", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.json"), Path(folder, "large.json")
        seconds_for("generate", "crossdock", "--requests", 200, "--doors", 4, "--out", small)
        seconds_for("generate", "crossdock", "--requests", 2000, "--doors", 30, "--out", large)
        seconds_for("solve", small, "--iterations", 1)
        print_row([200, "SIGINT at 0.7 s, loading", *stopped(small, 0.7, signal.SIGINT)])
        print_row([200, "SIGTERM at 8 s, compiling", *stopped(small, 8, signal.SIGTERM, NUMBA_CACHE_DIR=folder)])
        print_row([200, "SIGINT at 8 s", *stopped(small, 8, signal.SIGINT)])
        for after, how in ((4, signal.SIGINT), (8, signal.SIGTERM), (14, signal.SIGINT), (30, signal.SIGTERM)):
            print_row([2000, f"{how.name} at {after} s", *stopped(large, after, how)])


if __name__ == "__main__":
    main()
