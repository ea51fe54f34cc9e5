"""The summary of a study."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import mean

from cpsched.studies.results import Run
from cpsched.terminal.printing import columns, say


def show_study(runs: Sequence[Run]) -> None:
    groups = defaultdict(list)
    for run in runs:
        groups[run.instance, run.setting].append(run)
    rows = [["Instance", "Setting", "Solved", "Best", "Mean", "Reference", "Best gap", "Mean gap"]]
    for names, own in groups.items():
        costs, gaps = ([value for run in own if (value := getattr(run, name)) is not None] for name in ("cost", "gap"))
        compared = [f"{own[0].reference:.2f}", f"{min(gaps):+.2f}%", f"{mean(gaps):+.2f}%"] if gaps else ["-"] * 3
        found = [f"{min(costs):.2f}", f"{mean(costs):.2f}"] if costs else ["-"] * 2
        rows.append([*names, f"{len(costs)} of {len(own)}", *found, *compared])
    width = len(rows[0]) if any(run.gap is not None for run in runs) else 5
    for line in columns([row[:width] for row in rows], right=range(2, width)):
        say(line)
    for setting in dict.fromkeys(run.setting for run in runs):
        if gaps := [run.gap for run in runs if run.setting == setting and run.gap is not None]:
            say(f"{setting}: mean gap {mean(gaps):+.2f}% and worst {max(gaps):+.2f}%, over {len(gaps)} runs")
