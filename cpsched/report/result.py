"""The summary of a search, and of two side by side."""

from pathlib import Path

from cpsched.comparison import Comparison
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
        **_facts(problem, result),
        "Search": f"{stats.seconds:.1f} s, {stats.iterations:,} iterations" + ", interrupted" * stats.interrupted,
        "Plan": f"written to {out}" if out else "not saved; add --out PLAN.json",
    }
    for line in columns(list(facts.items())):
        say(f"  {line}")


def show_comparison(problem: Problem, comparison: Comparison) -> None:
    free, ruled, price = comparison.without, comparison.with_rules, comparison.price
    if price is None:
        side, result = ("With", ruled) if ruled.plan is None else ("Without", free)
        say(f"{side} the rules: {_HEADLINES[result.status]}", STATUS_STYLE[result.status])
        section("Why", (reason.message for reason in result.reasons))
    else:
        share = f" ({price / free.cost:+.1%})" if free.cost else ""
        say(f"The rules cost {round(price, 2) + 0:.2f}{share}, as far as these two searches can tell.", "bold")
    sides = [_facts(problem, result) for result in (free, ruled)]
    rows = [[label, *(side.get(label, "-") for side in sides)] for label in dict.fromkeys([*sides[1], *sides[0]])]
    for line in columns([["", "Without", "With"], *rows]) if rows else ():
        say(f"  {line}")


def _facts(problem: Problem, result: Result) -> dict[str, str]:
    if result.plan is None:
        return {}
    penalties = {f"  of which {name}": f"{cost:.2f}" for name, cost in result.plan.penalties.items()}
    rounding = {} if problem.network.rounding == "none" else {"Rounding": problem.network.rounding}
    return {"Cost": f"{result.cost:.2f}", **penalties, **kind_of(problem).facts(problem, result.plan), **rounding}
