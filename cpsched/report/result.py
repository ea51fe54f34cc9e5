"""The summary of a search."""

from pathlib import Path

from cpsched.report.terminal import STATUS_STYLE, columns, say, section
from routing.kinds import Problem, kind_of
from routing.lns.result import Result

_HEADLINES = {
    "feasible": "Feasible: a verified plan was found.",
    "infeasible": "Infeasible: no plan can exist.",
    "unknown": "No plan found within the limit. One may exist: allow more time, vehicles or doors.",
}


def show_result(problem: Problem, result: Result, out: Path | None) -> None:
    say(_HEADLINES[result.status], STATUS_STYLE[result.status])
    section("Why", (reason.message for reason in result.reasons))
    if result.plan is None:
        return
    stats = result.stats
    facts = {
        "Cost": f"{result.cost:.2f}",
        **kind_of(problem).facts(problem, result.plan),
        "Search": f"{stats.seconds:.1f} s, {stats.iterations:,} iterations" + ", interrupted" * stats.interrupted,
        "Plan": f"written to {out}" if out else "not saved; add --out PLAN.json",
    }
    for line in columns(list(facts.items())):
        say(f"  {line}")
