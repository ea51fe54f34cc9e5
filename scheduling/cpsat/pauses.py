"""A shift's pauses in the CP-SAT model: a row of slots, each of which may hold a break, a rest, or both at once.

A slot has the two numbers of a pause in the precedence graph, so rounding them down keeps "infeasible" a proof.
"""

from itertools import pairwise
from typing import Any, NamedTuple, Protocol

from scheduling.graph.constraints import ConstraintSystem, Owed
from scheduling.graph.pauses import MOST_PAUSES, Pause, Placing


class TaskModel(Protocol):
    """The model of the tasks, in whole steps."""

    system: ConstraintSystem
    cp: Any
    step: int
    horizon: int
    starts: dict[int, Any]

    def at(self, ticks: int) -> int: ...

    def duration(self, node: int, extra: int = 0) -> Any: ...


class _Slot(NamedTuple):
    used: Any
    idle: Any
    position: Any
    duration: Any
    places: dict[tuple[int, bool], Any]  # by gap, and whether after its preparation
    meets: dict[Owed, Any]


def most_pauses(system: ConstraintSystem, rule: int, owed: list[Owed]) -> int:
    """Of two rests in a row that are both needed, the second ends a stretch that is too long for one stint."""
    driving = system.courses[rule].driven[-1]
    return sum(2 * max(0, (driving - 1) // max(one.high, 1)) if one.kind == "rest" else 1 for one in owed)


class PauseModel:
    def __init__(self, model: TaskModel, rule: int, owed: list[Owed]) -> None:
        self._model, self._cp, self._step, self._owed = model, model.cp, model.step, owed
        self._course, self._leniency = model.system.courses[rule], model.system.scale.up(0)
        self._farthest = -self._course.driven[-1] // self._step
        if (count := most_pauses(model.system, rule, owed)) > MOST_PAUSES:
            raise OverflowError("a shift has too many pauses")
        self._preparing = {gap: self._preparation(gap) for gap, time in enumerate(self._course.preparations) if time}
        self._slots = [self._slot() for _ in range(count)]
        for first, then in pairwise(self._slots):
            self._cp.add_implication(then.used, first.used)
            self._cp.add(then.idle >= first.idle + first.duration).only_enforce_if(then.used)
            self._cp.add(then.position <= first.position)
        nodes, between = self._course.nodes, self._course.driven[-1] + sum(self._course.preparations)
        busy = sum(map(model.duration, nodes[:-1])) + between // self._step + sum(s.duration for s in self._slots)
        self._cp.add(model.starts[nodes[-1]] - model.starts[nodes[0]] >= busy)  # implied, but it bounds the cost
        self._excuses = {one: self._break(one) for one in owed if one.kind == "break"}
        for one in owed:
            if one.kind == "taken":
                self._taken(one)
            elif one.kind == "rest":
                self._rest(one)

    def placing(self, solver: Any) -> Placing:
        def chosen(literals: dict[Any, Any]) -> tuple[Any, ...]:
            return tuple(key for key, literal in literals.items() if solver.boolean_value(literal))

        pauses = [Pause(gap, side, chosen(slot.meets)) for slot in self._slots for gap, side in chosen(slot.places)]
        late, early = ({owed: both[side] for owed, both in self._excuses.items()} for side in (0, 1))
        return Placing(tuple(sorted(pauses, key=lambda pause: pause[:2])), chosen(late), chosen(early))

    def _idle(self) -> Any:
        return self._cp.new_int_var(self._farthest - 2, self._model.horizon + 1, "")

    def _free(self, gap: int) -> Any:
        """The idle time at which the task before a gap is done."""
        node = self._course.nodes[gap]
        return self._model.starts[node] + self._model.duration(node, -self._course.driven[gap])

    def _due(self, gap: int) -> Any:
        """The idle time at which the task after it starts."""
        return self._model.starts[self._course.nodes[gap + 1]] - self._course.driven[gap + 1] // self._step

    def _preparation(self, gap: int) -> tuple[Any, Any]:
        """The idle times at which it starts and ends."""
        start = self._idle()
        end = start + self._course.preparations[gap] // self._step
        self._cp.add(start >= self._free(gap))
        self._cp.add(end <= self._due(gap))
        return start, end

    def _slot(self) -> _Slot:
        cp, step, driven = self._cp, self._step, self._course.driven
        places = [
            (gap, side) for gap in range(len(driven) - 1) for side in (False, True)[: 1 + (gap in self._preparing)]
        ]
        slot = _Slot(
            used=cp.new_bool_var(""),
            idle=self._idle(),
            position=cp.new_int_var(self._farthest, 0, ""),
            duration=cp.new_int_var(0, max(owed.duration for owed in self._owed) // step, ""),
            places={place: cp.new_bool_var("") for place in places},
            meets={owed: cp.new_bool_var("") for owed in self._owed},
        )
        cp.add_exactly_one([~slot.used, *slot.places.values()])
        cp.add_max_equality(slot.used, slot.meets.values())
        cp.add_max_equality(slot.duration, [owed.duration // step * meets for owed, meets in slot.meets.items()])
        for (gap, prepared), there in slot.places.items():
            start, end = self._preparing.get(gap, (self._due(gap), None))
            cp.add(slot.idle >= (end if prepared else self._free(gap))).only_enforce_if(there)
            cp.add(slot.idle + slot.duration <= (self._due(gap) if prepared else start)).only_enforce_if(there)
            span = -driven[gap + 1] // step, -driven[gap + prepared] // step
            cp.add_linear_constraint(slot.position, *span).only_enforce_if(there)
        for owed in (owed for owed in self._owed if owed.kind != "rest"):
            window = self._model.at(owed.low), self._model.at(owed.high + self._leniency + step - 1)
            cp.add_linear_constraint(slot.idle - slot.position, *window).only_enforce_if(slot.meets[owed])
        return slot

    def _break(self, owed: Owed) -> tuple[Any, Any]:
        """Return whether it is excused by leaving late, and by ending early."""
        model, cp, nodes = self._model, self._cp, self._course.nodes
        late, early = cp.new_bool_var(""), cp.new_bool_var("")
        cp.add(model.starts[nodes[0]] >= model.at(owed.low + owed.duration)).only_enforce_if(late)
        cp.add(model.starts[nodes[-1]] <= model.at(owed.high + self._leniency)).only_enforce_if(early)
        cp.add_exactly_one([late, early, *(slot.meets[owed] for slot in self._slots)])
        return late, early

    def _taken(self, taken: Owed) -> None:
        """It stays as long as it is, and is a pause of its own."""
        self._cp.add_exactly_one(slot.meets[taken] for slot in self._slots)
        for other in (other for other in self._owed if other != taken):
            if other.kind == "taken" or other.duration > taken.duration:
                for slot in self._slots:
                    self._cp.add_implication(slot.meets[taken], ~slot.meets[other])

    def _rest(self, rest: Owed) -> None:
        cp, most, last = self._cp, rest.high + self._leniency, self._cp.new_constant(0)
        for slot in self._slots:
            rests, before, last = slot.meets[rest], last, cp.new_int_var(self._farthest, 0, "")
            cp.add(slot.position >= before + max(-most // self._step, self._farthest)).only_enforce_if(rests)
            cp.add(last == slot.position).only_enforce_if(rests)
            cp.add(last == before).only_enforce_if(~rests)
        cp.add(last <= min(0, (most - self._course.driven[-1]) // self._step))
