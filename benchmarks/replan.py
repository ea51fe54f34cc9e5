"""Running a day of 200 orders: replanning for a late truck, and what margins at the transfers cost and save."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import print_header, print_machine, print_row, public

import cpsched

DAY = "days/day-200.json"
LATE = 90
SPREADS = 0.1, 0.2


def late_trucks(plan: cpsched.Plan, folder: Path) -> None:
    """The busiest truck is late for one of three stops. The news comes five minutes before it was due there."""
    cpsched.write(plan, initial := folder / "plan.json")
    route = max(
        plan.routes, key=lambda route: min(sum(s.op == op for s in route.stops) for op in ("pickup", "deliver"))
    )
    stops = [
        [stop for stop in route.stops if stop.op == op][index]
        for op, index in (("pickup", 0), ("pickup", -1), ("deliver", 1))
    ]
    print_header(
        "Late for", "Whole command", "Late stops if nothing changes", "After replanning", "Minutes late", "Cost"
    )
    for label, stop in zip(("its first pickup", "its last pickup", "its second delivery"), stops, strict=True):
        task, out, problem = f"{stop.op} {stop.request}", folder / "new.json", cpsched.read(public(DAY))
        flags = f"--now={stop.start - 5}", f"--delay={task}={LATE}", "--allow-late", "--change-cost=5", "--time-limit=9"
        began = time.perf_counter()
        command = [sys.executable, "-m", "cpsched", "solve", public(DAY), "--initial", initial, "--out", out, *flags]
        out.unlink(missing_ok=True)
        if (run := subprocess.run(command, capture_output=True, text=True)).returncode not in (0, 3):
            sys.exit(run.stderr)
        seconds, new = time.perf_counter() - began, cpsched.read(out)
        before = cpsched.check(problem, plan, delays={task: LATE}, explain=False).late
        verdict = cpsched.check(problem, new, explain=False)
        minutes = " to ".join(f"{sum(finding.amount for finding in own):.0f}" for own in (before, verdict.violations))
        print_row([label, f"{seconds:.1f} s", len(before), len(verdict.violations), minutes, f"{new.cost:.2f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="for each plan of the whole day")
    parser.add_argument("--margins", type=float, nargs="+", default=[0, 15, 30])
    options, problem, plans = parser.parse_args(), cpsched.read(public(DAY)), []
    print_machine()
    print_header(
        "Margin", "Cost", *(f"{what} at a spread of {s:.0%}" for s in SPREADS for what in ("Late stops", "Waiting"))
    )
    for margin in options.margins:
        plans.append(cpsched.solve(problem, time_limit=options.seconds, margin=margin).plan)
        days = (cpsched.check(problem, plans[-1], simulate=spread).simulation for spread in SPREADS)
        cells = [
            cell for day in days for cell in (f"{day.late_share:.1%}", f"{sum(t.amount for t in day.transfers):.0f}")
        ]
        print_row([f"{margin:g}", f"{plans[-1].cost:.2f}", *cells])
    with tempfile.TemporaryDirectory() as folder:
        late_trucks(plans[0], Path(folder))


if __name__ == "__main__":
    main()
