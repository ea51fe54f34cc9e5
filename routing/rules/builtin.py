"""The rules that come with cpsched. Apart from `Loading`, they use nothing that users' rules cannot."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import KW_ONLY, field
from itertools import product
from typing import Annotated, Literal

from pydantic import Field

from routing.rules.loading import Loading
from routing.rules.operations import Operation, Operations, RuleError, Select, Selector, combined
from routing.rules.primitives import Apart, Disjoint, Primitive, Together
from routing.rules.rule import Rule
from scheduling.model.clock import Time
from scheduling.model.periods import Period
from scheduling.model.records import Amount, Flag, Id, Many, Number, Positive, record
from scheduling.model.schedule import Lag, Resource, SameStart, Stock
from scheduling.model.sequencing import Gap

Moment = Literal["start", "end"]


@record
class _Named(Rule):
    _: KW_ONLY
    name: Id | None = None


@record
class StartTogether(_Named):
    """The selected operations start at the same moment, or else at a `price` per unit of time between two."""

    tasks: Selector
    _: KW_ONLY
    price: Positive | None = None
    type: Literal["same_start"] = field(default="same_start", repr=False)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        yield SameStart(_several(operations.select(self.tasks)), price=self.price)


@record
class TimeLag(_Named):
    """``min <= start(then) - start(first) <= max``; with ``anchor="end"``, from the end of `first`.

    It holds between every two selected operations or, with ``per="request"``, those of the same request.
    With a `price`, each unit of time by which it is missed costs that much. In files, `first` and `then`
    are written ``from`` and ``to``.
    """

    first: Annotated[Selector, Field(alias="from")]
    then: Annotated[Selector, Field(alias="to")]
    _: KW_ONLY
    min: Number | None = None
    max: Number | None = None
    anchor: Moment = "start"
    per: Literal["pair", "request"] = "pair"
    price: Positive | None = None
    type: Literal["lag"] = field(default="lag", repr=False)

    def __post_init__(self) -> None:
        if self.min is None and self.max is None:
            raise ValueError("a lag needs a min, a max or both")

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        if self.per == "request":
            pairs = operations.pairs(self.first, self.then)
        else:
            pairs = list(product(operations.select(self.first), operations.select(self.then)))
        for first, then in pairs:
            if first != then:
                yield Lag(first, then, min=self.min, max=self.max, anchor=self.anchor, price=self.price)


@record
class NoOverlap(_Named):
    """The selected operations run one at a time or, given `others`, never while one of those runs.

    Two of them are at least `gap` apart. With `same_door`, the rule binds only those that are at the same door.
    """

    tasks: Selector
    others: Selector | None = None
    _: KW_ONLY
    gap: Amount = 0.0
    same_door: Flag = False
    type: Literal["no_overlap"] = field(default="no_overlap", repr=False)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        tasks = operations.select(self.tasks)
        if self.gap or self.same_door:
            sides = (tasks, operations.select(self.others)) if self.others else (_several(tasks), None)
            yield Gap(*sides, min=self.gap, same_door=self.same_door)
        elif self.others is None:
            yield Resource(None, 1, _several(tasks))
        else:
            yield Disjoint(tasks, operations.select(self.others))


@record
class SharedResource(_Named):
    """Each selected operation holds `demand` of a `capacity` while it runs, within the `open` periods if given.

    The other fields are those of a `Resource`.
    """

    tasks: Selector
    capacity: Amount = 1.0
    _: KW_ONLY
    demand: Amount = 1.0
    open: Many[Period] | None = None
    extra: Many[tuple[Time, Time, Amount]] = ()
    changeover: Amount = 0.0
    price: Positive | None = None
    type: Literal["resource"] = field(default="resource", repr=False)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        tasks = operations.select(self.tasks)
        own = {name: getattr(self, name) for name in ("open", "extra", "changeover", "price")}
        yield Resource(None, self.capacity, tasks, demands=dict.fromkeys(tasks, self.demand), **own)


@record
class StockLevel(_Named):
    """A level between `minimum` and `capacity`, which operations fill and empty by their load or by `amount`."""

    _: KW_ONLY
    fills: Selector | None = None
    empties: Selector | None = None
    capacity: Amount | None = None
    initial: Amount = 0.0
    minimum: Amount = 0.0
    amount: Amount | None = None
    fill_at: Moment = "end"
    empty_at: Moment = "start"
    type: Literal["stock"] = field(default="stock", repr=False)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        def amounts(side: Selector | None) -> dict[str, float]:
            tasks = operations.select(side) if side else []
            return {str(task): task.load if self.amount is None else self.amount for task in tasks}

        fills, empties = amounts(self.fills), amounts(self.empties)
        if not any([*fills.values(), *empties.values()]):
            raise RuleError("nothing changes the level: select operations that have a load, or give an amount")
        yield Stock(
            capacity=self.capacity,
            initial=self.initial,
            minimum=self.minimum,
            fills=fills,
            empties=empties,
            fill_at=self.fill_at,
            empty_at=self.empty_at,
        )


@record
class _MaxLag(_Named):
    limit: Amount
    requests: Selector = field(default_factory=Select)
    _: KW_ONLY
    price: Positive | None = None

    def _lags(self, operations: Operations, begins: str, ends: str) -> Iterator[Lag]:
        if combined(self.requests, {}).op:
            raise RuleError("it selects requests, so its selector takes no op")
        for first, then in operations.pairs(*(combined(self.requests, {"op": op}) for op in (begins, ends))):
            yield Lag(first, then, max=self.limit, anchor="end", price=self.price)


@record
class MaxDwell(_MaxLag):
    """A load that changes vehicle is reloaded at most `limit` after its unloading ends, or else at a `price`."""

    type: Literal["max_dwell"] = field(default="max_dwell", repr=False, kw_only=True)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        return self._lags(operations, "unload", "reload")


@record
class MaxRide(_MaxLag):
    """A load's delivery starts at most `limit` after its pickup ends, or else at a `price`."""

    type: Literal["max_ride"] = field(default="max_ride", repr=False, kw_only=True)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        ends = defaultdict(set)
        for operation in operations.select(self.requests) if self.requests != Select() else ():
            ends[operation.request].add(operation.op)
        for request in (request for request, ops in ends.items() if not {"pickup", "deliver"} <= ops):
            raise RuleError(f"a ride needs a pickup and a delivery, but only one of them is selected for {request!r}")
        return self._lags(operations, "pickup", "deliver")


@record
class SameVehicle(_Named):
    """One vehicle does all of the selected operations."""

    tasks: Selector
    type: Literal["same_vehicle"] = field(default="same_vehicle", repr=False, kw_only=True)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        yield Together(_several(operations.select(self.tasks)))


@record
class DifferentVehicles(_Named):
    """No vehicle does selected operations of two different requests. Within one request, no vehicle does two."""

    tasks: Selector
    type: Literal["different_vehicles"] = field(default="different_vehicles", repr=False, kw_only=True)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        tasks, by_request = _several(operations.select(self.tasks)), defaultdict(list)
        for task in tasks:
            by_request[task.request or task].append(task)
        groups = list(by_request.values()) if len(by_request) > 1 else [[task] for task in tasks]
        for position, group in enumerate(groups[:-1], start=1):
            yield Apart(group, [task for later in groups[position:] for task in later])


@record
class Incompatible(_Named):
    """No vehicle carries both `goods` and `others`, not even one after the other."""

    goods: Selector
    others: Selector
    type: Literal["incompatible"] = field(default="incompatible", repr=False, kw_only=True)

    def constraints(self, operations: Operations) -> Iterator[Primitive]:
        yield Apart(operations.select(self.goods), operations.select(self.others))


def _several(tasks: list[Operation]) -> list[Operation]:
    if len(tasks) < 2:
        raise RuleError(f"it needs at least two operations, but selects only {tasks[0]!r}")
    return tasks


BuiltIn = Annotated[
    StartTogether
    | TimeLag
    | NoOverlap
    | SharedResource
    | StockLevel
    | MaxDwell
    | MaxRide
    | SameVehicle
    | DifferentVehicles
    | Incompatible
    | Loading,
    Field(discriminator="type"),
]
