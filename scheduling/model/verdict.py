"""The answer to "does it work?"."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from scheduling.model.schedule import Schedule

Status = Literal["feasible", "infeasible", "unknown"]


class TrueIfFeasible:
    """For an answer with a status, so that ``if answer:`` never passes an infeasible or an unknown one."""

    status: str

    def __bool__(self) -> bool:
        return self.status == "feasible"


@dataclass(frozen=True)
class Finding:
    """A broken constraint, or one member of a conflict.

    Attributes
    ----------
    kind
        What sort of constraint it is, such as ``"window"``, ``"travel"`` or ``"resource"``.
    name
        The name of the rule or vehicle it belongs to, if any.
    amount
        For a violation, by how much it is broken, in its own unit.
    """

    kind: str
    name: str | None
    tasks: tuple[str, ...]
    message: str
    amount: float | None = None


@dataclass(frozen=True)
class Repair:
    """A change that makes everything work, and the changed `schedule`, which was checked."""

    message: str
    schedule: Schedule = field(repr=False)


@dataclass(frozen=True)
class Simulation:
    """How a timetable fares over many `days` on which travel and handling times vary by `spread`.

    Attributes
    ----------
    late_share
        The share of stops that start late, over all days.
    late
        For each task that is ever late, the share of days on which it is; the worst first.
    transfers
        Those that pass delays on, the worst first. The `amount` of each is the waiting that it causes on a mean day.
    """

    spread: float
    days: int
    late_share: float
    late: dict[str, float]
    transfers: tuple[Finding, ...]


@dataclass(frozen=True, kw_only=True)
class Verdict(TrueIfFeasible):
    """The result of `check`. It is true only if feasible.

    Attributes
    ----------
    status
        ``"feasible"`` (with times), ``"infeasible"`` (with a proof) or ``"unknown"`` (out of time).
    summary
        The answer in one sentence.
    cost
        The recomputed cost of a feasible plan, or of a feasible schedule that has soft rules.
    penalties
        The part of the cost that comes from each soft rule that is missed, by its name.
    times, ends
        The start and the end of each task: as given, or else as early as the chosen order allows.
    modes, skipped
        The mode of each task that has some, and the optional tasks left out.
    breaks
        For each vehicle with a shift, the start and the end of each pause.
    order
        For each resource, the tasks on each of its units (door 1, door 2, ...) in the order they run.
        For a stock, one list of its tasks in the order they change the level.
    slack
        How much later each task may start if that order is kept and later tasks move along with it.
        None means any amount.
    critical_chain
        The tasks that lead without a pause to the tightest deadline or, without one, to the last end.
    violations
        What is broken as given.
    conflict
        Constraints that cannot hold together, whatever the times that were not given.
    minimal
        Whether every member of `conflict` is proven to be needed. False if time ran out first.
    repairs
        Changes of which any one is enough.
    late
        If delays leave no timetable: all that is late if the order stays. For a plan with a `now`: what the day so
        far broke.
    simulation
        If one was asked for.
    clock
        That of the problem or the schedule. Times here are numbers all the same.
    """

    status: Status
    summary: str = ""
    cost: float | None = None
    penalties: dict[str, float] = field(default_factory=dict)
    times: dict[str, float] | None = None
    ends: dict[str, float] | None = None
    modes: dict[str, str] = field(default_factory=dict)
    skipped: tuple[str, ...] = ()
    breaks: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    order: dict[str, list[list[str]]] = field(default_factory=dict)
    slack: dict[str, float | None] = field(default_factory=dict)
    critical_chain: tuple[str, ...] = ()
    violations: tuple[Finding, ...] = ()
    conflict: tuple[Finding, ...] = ()
    minimal: bool = True
    repairs: tuple[Repair, ...] = ()
    late: tuple[Finding, ...] = ()
    simulation: Simulation | None = None
    clock: str | None = None
    _due: dict[str, float] = field(default_factory=dict, repr=False, compare=False)  # soft deadlines, by task
    _schedule: Schedule | None = field(default=None, repr=False, compare=False)  # that was timed, with all rules
    _stowed: tuple[Any, ...] = field(default=(), repr=False, compare=False)  # each floor, for drawing
    _fill_in: Callable[[], Any] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def timed(self) -> Any:
        """If feasible, the `Plan` or `Schedule` that was checked, with all of its times filled in."""
        return self._fill_in and self._fill_in()
