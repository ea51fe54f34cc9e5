"""The dock's floor: a load is taken up after it is put down or ready, and is put down before it is due."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from routing.kinds.crossdock.door_uses import DoorUse
from routing.kinds.crossdock.problem import Request
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Lag, Task
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import moment


class Floor:
    """What the loads ask of the times at the doors. Those that are `left_out` ask nothing."""

    def __init__(self, uses: Collection[DoorUse], left_out: Collection[str]) -> None:
        self._loads = {use.task: [request for request in use.requests if request.id not in left_out] for use in uses}
        self._unloader = {r.id: use.task for use in uses if use.op == "unload" for r in self._loads[use.task]}
        self._ready: dict[str, tuple[float, str]] = {}  # by reloading: when its last load is there, and which that is
        self._due: dict[str, tuple[float, str]] = {}  # by unloading: the same for the first that is due
        for use in uses:
            loads = self._loads[use.task]
            if use.op == "reload" and (ready := [(t, r.id) for r in loads if (t := self._ready_at(r)) is not None]):
                self._ready[use.task] = max(ready)
            if use.op == "unload" and (due := [(r.due, r.id) for r in loads if r.due is not None]):
                self._due[use.task] = min(due)
        self._narrowed: set[str] = set()
        self.faults = list(self._never_in_time())

    def transfers(self, reloading: str) -> Iterator[Lag]:
        for name in (request.id for request in self._loads.get(reloading, ()) if request.id in self._unloader):
            yield Lag(self._unloader[name], reloading, min=0, anchor="end", name=f"transfer of {name}")

    def narrowed(self, task: Task, booked: bool) -> Task:
        """The task within the times of its loads. If that leaves a `booked` one no window, it is a fault."""
        earliest, latest = task.earliest, task.latest
        if task.id in self._ready and self._ready[task.id][0] > earliest:
            earliest = self._ready[task.id][0]
        elif task.id in self._due and (latest is None or self._due[task.id][0] - task.duration < latest):
            latest = self._due[task.id][0] - task.duration
        else:
            return task
        if latest is not None and booked and earliest - latest > tolerance(earliest):
            end = earliest + task.duration
            limit = f"must start by {moment(latest)}" if task.id in self._ready else f"cannot end before {moment(end)}"
            message = f"{task.id} {limit}, but {self._cause(task.id)}"
            self.faults.append(Finding("window", None, (task.id,), message, earliest - latest))
            return task
        self._narrowed.add(task.id)
        return replace(task, earliest=earliest if latest is None else min(earliest, latest), latest=latest)

    def explained(self, verdict: Verdict) -> Verdict:
        """The verdict with the load that sets each window that it blames."""

        def with_cause(finding: Finding) -> Finding:
            if finding.kind != "window" or len(finding.tasks) != 1 or finding.tasks[0] not in self._narrowed:
                return finding
            too_soon = any(words in finding.message for words in ("its earliest start", "cannot start before"))
            if too_soon != (finding.tasks[0] in self._ready):
                return finding
            return replace(finding, message=f"{finding.message}, as {self._cause(finding.tasks[0])}")

        violations, conflict = (tuple(map(with_cause, own)) for own in (verdict.violations, verdict.conflict))
        return replace(verdict, violations=violations, conflict=conflict)

    def _cause(self, task: str) -> str:
        if task in self._ready:
            return f"request {self._ready[task][1]} is ready at {moment(self._ready[task][0])}"
        return f"request {self._due[task][1]} is due on the floor at {moment(self._due[task][0])}"

    def _ready_at(self, request: Request) -> float | None:
        return ready_at(request, request.id in self._unloader)

    def _never_in_time(self) -> Iterator[Finding]:
        for request in {request.id: request for loads in self._loads.values() for request in loads}.values():
            ready, due = self._ready_at(request), request.due
            if ready is not None and due is not None and ready - due > tolerance(due):
                message = f"request {request.id} is ready at {moment(ready)}, but is due at {moment(due)}"
                yield Finding("window", request.id, (), message, ready - due)


def ready_at(request: Request, brought: bool) -> float | None:
    """Before when it is not on the floor, whatever the plan. One that nobody brings is not there before time 0."""
    return request.ready if brought else max(request.ready or 0.0, 0.0)
