"""A verdict as text for people, and as JSON for programs."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from operator import itemgetter

from cpsched.terminal.printing import STATUS_STYLE, columns, say, section
from scheduling.model.clock import telling_time
from scheduling.model.verdict import Finding, Simulation, Verdict
from scheduling.model.words import arrows, moment, number

_SCREEN, _WORST = 40, 15  # lines


def show_verdict(verdict: Verdict) -> None:
    show_headline(verdict)
    section("Broken as given", (f"- {finding.message}" for finding in verdict.violations))
    section(
        "Broken before now" if verdict or verdict.violations else "Late if the order stays",
        (f"- {f.message}" for f in verdict.late),
    )
    unproven = "" if verdict.minimal else " (time ran out, so some of them may not be needed)"
    section(f"These cannot all hold{unproven}", _abridged(verdict.conflict))
    title = "Any one of these makes it work" if len(verdict.repairs) > 1 else "This makes it work"
    section(title, (f"- {repair.message}" for repair in verdict.repairs))
    section("Part of the cost", (f"- {name}: {cost:.2f}" for name, cost in verdict.penalties.items()))
    if verdict.times:
        with telling_time(verdict.clock):
            section("Timetable", _timetable(verdict))
        section("The slack assumes this order", _orders(verdict))
        section("Critical chain", [arrows(verdict.critical_chain)] if verdict.critical_chain else [])
    if len(verdict.times or verdict.violations or verdict.conflict) > _SCREEN:  # the top has scrolled away
        say()
        show_headline(verdict)
    if verdict.simulation:
        _show_simulation(verdict.simulation)


def _show_simulation(simulation: Simulation) -> None:
    say()
    days = f"On {simulation.days:,} simulated days with a spread of {simulation.spread:.0%}"
    say(f"{days}, {simulation.late_share:.1%} of the stops start late.", "bold")
    late = [[task, f"{share:.1%}"] for task, share in simulation.late.items()]
    section("Late on this share of days", _worst(columns(late, right=(1,)) if late else []))
    section("Transfers that pass delays on", _worst([f"- {finding.message}" for finding in simulation.transfers]))


def _worst(lines: list[str]) -> list[str]:
    return lines[:_WORST] + [f"... {len(lines) - _WORST} more; --json lists them all"] * (len(lines) > _WORST)


def print_json(verdict: Verdict, notes: Sequence[str]) -> None:
    data = {field.name: getattr(verdict, field.name) for field in fields(verdict) if field.repr}
    data |= {name: list(map(asdict, data[name])) for name in ("violations", "conflict", "late")}
    data["simulation"] = verdict.simulation and asdict(verdict.simulation)
    data["repairs"] = [{"message": repair.message} for repair in verdict.repairs]
    print(json.dumps(data | {"notes": list(notes)}, indent=2))


def show_headline(verdict: Verdict) -> None:
    cost = "" if verdict.cost is None else f" The cost is {verdict.cost:.2f}."
    say(f"{verdict.status.capitalize()}: {verdict.summary}{cost}", STATUS_STYLE[verdict.status])


def _abridged(conflict: tuple[Finding, ...]) -> list[str]:
    lines = [f"- {finding.message}" for finding in conflict]
    if len(lines) > 2 * _SCREEN:
        lines[_SCREEN:-_SCREEN] = [f"... {len(lines) - 2 * _SCREEN} more; --json lists them all"]
    return lines


def _unit(name: str, units: list[list[str]], position: int) -> str:
    return f"{name} #{position + 1}" if len(units) > 1 else name


def _timetable(verdict: Verdict) -> list[str]:
    times, ends = verdict.times or {}, verdict.ends or {}
    where = defaultdict(list, {task: [mode] for task, mode in verdict.modes.items()})
    for name, units in verdict.order.items():
        taken = Counter(task for unit in units for task in unit)
        for position, unit in enumerate(units):
            for task in unit:
                where[task].append(_unit(name, units, position) if taken[task] == 1 else name)
    rows: list[tuple[float, float, str, str, str]] = []
    for task, start in times.items():
        slack = "any" if (most := verdict.slack[task]) is None else number(most)
        rows.append((start, ends[task], task, slack, ", ".join(dict.fromkeys(where.get(task, ())))))
    rows += [(*pause, f"break of {vehicle}", "", "") for vehicle, pauses in verdict.breaks.items() for pause in pauses]
    rows.sort(key=itemgetter(0))
    lines = [[task, moment(start), moment(end), *rest] for start, end, task, *rest in rows]
    return columns([["Task", "Start", "End", "Slack", "Uses" * bool(where)], *lines], right=(1, 2, 3))


def _orders(verdict: Verdict) -> Iterator[str]:
    for name, units in verdict.order.items():
        for position, unit in enumerate(units):
            yield f"{_unit(name, units, position)}: {' -> '.join(unit)}"
