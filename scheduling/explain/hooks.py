"""Why hooks leave a schedule no times: which of them are to blame, and which tasks."""

from collections.abc import Collection

from scheduling.cpsat import Effort
from scheduling.cpsat.refine import refine
from scheduling.explain.shrinking import Shrinker
from scheduling.model.extras import Extras, Hook
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Finding, Status, Verdict
from scheduling.model.words import listed


def hook_verdict(schedule: Schedule, extras: Extras, seen: Collection[str], effort: Effort | None) -> Verdict:
    """For hooks that were proven infeasible, and that have `seen` these tasks. Without `effort` nothing is narrowed."""
    hooks, tasks, sure = _blamed(schedule, extras, seen, effort) if effort else (list(extras.hooks), [], False)
    given, names = all(task.start is not None for task in schedule.tasks), listed([hook.name for hook in hooks])
    cause = "the given times break its constraints" if given else "its constraints leave these routes no times"
    if tasks:
        cause = f"{cause} on {listed(tasks)}" if given else f"its constraints leave no times for {listed(tasks)}"
    findings = tuple(Finding("hook", hook.name, tuple(tasks), f"{hook.name}: {cause}") for hook in hooks)
    if given:
        return Verdict(status="infeasible", summary=f"The given times break {names}.", violations=findings)
    return Verdict(status="infeasible", summary=f"No timetable satisfies {names}.", conflict=findings, minimal=sure)


def _blamed(
    schedule: Schedule, extras: Extras, seen: Collection[str], effort: Effort
) -> tuple[list[Hook], list[str], bool]:
    """A task is not to blame if the hooks still leave no times when they may move it anywhere."""

    def under(some: list[Hook], part: Effort) -> Status:
        return refine(schedule, Extras(hooks=some), part).status if some else "feasible"

    def binding(some: list[str], part: Effort) -> Status:
        return refine(schedule, Extras(hooks=hooks), part, released=set(seen).difference(some)).status

    of_hooks = Shrinker(under, effort.share(0.4))
    hooks = of_hooks.one_by_one([], list(extras.hooks))
    of_tasks = Shrinker(binding, effort)
    tasks = of_tasks.needed([], [task.id for task in schedule.tasks if task.id in seen])
    return hooks, tasks, of_hooks.sure and of_tasks.sure
