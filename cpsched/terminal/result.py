"""The summary of a search, and of several side by side."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cpsched.studies.comparison import Comparison
from cpsched.terminal.printing import STATUS_STYLE, columns, note, say, section
from routing.kinds.table import Problem, kind_of
from routing.model.plan import Plan, requests_at
from routing.search.lns.result import Result
from scheduling.model.clock import telling_time
from scheduling.model.verdict import Finding
from scheduling.model.words import counted

_HEADLINES = {
    "feasible": "Feasible: a verified plan was found.",
    "infeasible": "Infeasible: no plan can exist.",
    "unknown": "No plan found within the limit. One may exist: allow more time, vehicles or doors.",
}
_SECTIONS = {"late": "Late", "missed": "Broken before now", "optional": "Optional orders"}  # by the kind of a reason
_MOST_RETIMED = 20


def show_result(problem: Problem, result: Result, out: Path | None, replanned: bool = False) -> None:
    headline = _HEADLINES[result.status]
    if result.plan and result.bound == result.cost:
        headline = "Optimal: a verified plan was found, and none costs less."
    if result.plan and result.plan.left_out:
        proven = result.status == "infeasible"
        outlook = "No plan can serve everything." if proven else "None that serves everything was found."
        headline = f"A partial plan, which leaves out {counted(len(result.plan.left_out), 'order')}. {outlook}"
    late = [reason for reason in result.reasons if reason.kind == "late"] if result.plan else []
    if late and result.plan and not result.plan.left_out:
        headline = f"A plan that misses {counted(len(late), 'deadline')}. None that meets them all was found."
    elif replanned and result.status == "unknown" and result.plan is None:
        headline = "No plan was found that meets all windows from now on."
    say(headline, STATUS_STYLE["unknown" if result.plan and result.plan.left_out else result.status])
    for title in dict.fromkeys(["Why", *_SECTIONS.values()]):
        section(title, (reason.message for reason in result.reasons if _SECTIONS.get(reason.kind, "Why") == title))
    if result.plan is None:
        if replanned:
            note("with --allow-late, cpsched misses windows by the least; with --partial, it leaves orders out")
        elif not result.stats.interrupted and result.bound is None and kind_of(problem).size(problem):
            note("with --partial, cpsched plans as much as can be served")
        return
    section("Changes", _changes(result.changes) or ["none"] * replanned)
    if result.reasons or replanned:
        say()
    stats = result.stats
    facts = {
        **facts_of(problem, result.plan),
        **_bound(result.bound, result.cost),
        "Search": f"{stats.seconds:.1f} s"
        + f", {stats.iterations:,} iterations" * (stats.iterations > 0 or result.bound is None)
        + ", interrupted" * stats.interrupted,
        "Plan": f"written to {out}" if out else "not saved; add --out PLAN.json",
    }
    for line in columns(list(facts.items())):
        say(f"  {line}")


def _changes(changes: Sequence[Finding]) -> list[str]:
    """All but the smaller changes of time."""
    retimed = sorted((one for one in changes if one.kind == "time"), key=lambda one: -abs(one.amount or 0.0))
    hidden = retimed[_MOST_RETIMED:]
    lines = [one.message for one in changes if one not in hidden]
    if hidden:
        lines.append(
            f"... and {counted(len(hidden), 'other start')}, by up to {round(abs(hidden[0].amount or 0))} minutes"
        )
    return lines


def _bound(bound: float | None, cost: float | None) -> dict[str, str]:
    if bound is None or not cost or bound == cost:
        return {}
    return {"Lower bound": f"{bound:.2f}: no plan is more than {max(1 - bound / cost, 1e-4):.2%} cheaper"}


def show_comparison(problem: Problem, comparison: Comparison) -> None:
    free, ruled, price = comparison.without, comparison.with_rules, comparison.price
    if price is None:
        side, result = ("With", ruled) if ruled.plan is None else ("Without", free)
        say(f"{side} the rules: {_HEADLINES[result.status]}", STATUS_STYLE[result.status])
        section("Why", (reason.message for reason in result.reasons))
    else:
        share = f" ({price / free.cost:+.1%})" if free.cost else ""
        say(f"The rules cost {round(price, 2) + 0:.2f}{share}, as far as these two searches can tell.", "bold")
    sides = [facts_of(problem, result.plan) for result in (free, ruled)]
    rows = [[label, *(side.get(label, "-") for side in sides)] for label in dict.fromkeys([*sides[1], *sides[0]])]
    for line in columns([["", "Without", "With"], *rows]) if rows else ():
        say(f"  {line}")


def show_sweep(results: Mapping[str, Result], what: str) -> None:
    def shown(cell: object) -> str:
        return f"{cell:.2f}" if isinstance(cell, float) else "" if cell is None else str(cell)

    for line in columns([list(map(shown, row)) for row in sweep_rows(results, what)], right=range(5)):
        say(line)


def sweep_rows(results: Mapping[str, Result], what: str) -> list[list[Any]]:
    """A header, and a row for each count of `what` was varied."""
    rows: list[list[Any]] = [[what.capitalize(), "Cost", "Saves", "Vehicles", "Transfers"]]
    before = None
    for doors, result in results.items():
        if result.plan is None or result.cost is None:
            rows.append([doors, "infeasible" if result.status == "infeasible" else "no plan", None, None, None])
            continue
        saving = None if before is None else round(before - result.cost, 2) + 0.0
        rows.append([doors, round(float(result.cost), 2), saving, len(result.plan.routes), _transfers(result.plan)])
        before = result.cost
    return rows


def _transfers(plan: Plan) -> int:
    """Not counted: loads that end at a dock, and those that come back from its floor onto the same vehicle."""
    stops = [(route.vehicle, stop) for route in plan.routes for stop in route.stops]
    takers = {order: vehicle for vehicle, stop in stops if stop.op == "reload" for order in requests_at(stop)}
    unloads = ((vehicle, stop, order) for vehicle, stop in stops if stop.op == "unload" for order in requests_at(stop))
    return sum(stop.place is not None or takers.get(order, vehicle) != vehicle for vehicle, stop, order in unloads)


def facts_of(problem: Problem, plan: Plan | None) -> dict[str, str]:
    """A timed plan in a few labelled lines."""
    if plan is None:
        return {}
    penalties = {f"  of which {name}": f"{cost:.2f}" for name, cost in plan.penalties.items()}
    rounding = {} if problem.network.rounding == "none" else {"Rounding": problem.network.rounding}
    with telling_time(problem.clock):
        return {"Cost": f"{plan.cost:.2f}", **penalties, **kind_of(problem).key_figures(problem, plan), **rounding}
