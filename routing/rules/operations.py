"""The operations that a plan for a problem may contain, and the way rules select them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, replace
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from scheduling.model.records import Id, Many, record, suggestion, suggestion_or_list
from scheduling.model.words import listed

if TYPE_CHECKING:
    Names = str | Sequence[str]
else:
    Names = Annotated[Many[Id], BeforeValidator(lambda names: [names] if isinstance(names, str | int) else names)]


EVENTS = ("leave", "arrive", "depart", "end")  # of a vehicle at a cross-dock: the second and third are at the dock


class RuleError(ValueError):
    """A rule cannot be used. The message gives the cause; whoever catches it adds the rule's name."""


_NO_DOORS = RuleError("it is about doors, and this problem has none")


@record
class Select:
    """The operations that match every field given. Each field takes one name or a list of them.

    Parameters
    ----------
    op
        ``"pickup"``, ``"unload"``, ``"reload"``, ``"deliver"``, ``"detach"`` or ``"attach"``. At a cross-dock
        also the events ``"leave"``, ``"arrive"``, ``"depart"`` and ``"end"``, which only `op` and `id` select.
    request, tag
        The id of a request or order, or one of its tags.
    place, vehicle
        An operation counts only in plans that do it there, or with that vehicle or type of vehicle.
    id
        Operations by name, such as ``"deliver 7"``; in a schedule, task ids.
    """

    op: Names = ()
    _: KW_ONLY
    request: Names = ()
    tag: Names = ()
    place: Names = ()
    vehicle: Names = ()
    id: Names = ()


def _as_select(value: Any) -> Any:
    return value if isinstance(value, Select | Mapping) else {"id": value}


if TYPE_CHECKING:
    Selector = Select | str | Sequence[str]
else:
    Selector = Annotated[Select, BeforeValidator(_as_select)]


class OperationSpec(NamedTuple):
    """What a problem kind knows about an operation before there is a plan."""

    id: str
    op: str | None = None
    request: str | None = None
    tags: Sequence[str] = ()
    load: float = 0.0
    places: Sequence[str] = ()  # where it may happen
    transfer: int = 0  # for an unloading or a reloading: which of the request's transfers, from 1
    crew: int = 1
    vehicles: Collection[str] | None = None  # that may do it; None for any
    leg: str | None = None  # at a cross-dock: "pickup" or "deliver", whichever the same vehicle does for the request
    at_door: bool = False
    duration: float | None = None  # the least, where the kind tells


class Operation(str):
    """Something that a plan may do for one request. It is its own id, so primitives take it as a task.

    Attributes
    ----------
    op, request, tags, load
        What is done, for which request, and that request's tags and load.
    """

    op: str | None
    request: str | None
    tags: Sequence[str]
    load: float


class Condition(NamedTuple):
    """What the id of a selected operation stands for: the operation, and the plans in which it counts."""

    spec: OperationSpec
    places: frozenset[str] | None = None  # it counts only at one of these
    vehicles: frozenset[str] | None = None  # and only with one of these


class Operations:
    """All that a plan for the problem at hand may do. A rule is stated on these once, before any plan exists.

    An operation that a plan does not contain, such as the unloading of a load that stays aboard, drops
    out of every primitive.
    """

    def __init__(
        self,
        facts: Iterable[OperationSpec],
        vehicles: Mapping[str, Collection[str]] | None,
        doors: Sequence[str] | RuleError = _NO_DOORS,
        along_routes: bool = False,
    ) -> None:
        """`vehicles` gives the vehicles that each name stands for; None if they have no names.

        With `along_routes`, a vehicle's operations are the tasks of its route in a plan's schedule.
        """
        self._specs, self._vehicles, self._doors, self._along_routes = list(facts), vehicles, doors, along_routes
        self._selected: dict[Select, list[Operation]] = {}
        self._conditions = {spec.id: Condition(spec) for spec in self._specs}
        self._by: dict[str, dict[str, list[int]]] = {key: defaultdict(list) for key in _NAMES_BY_FIELD}
        for index, one in enumerate(self._specs):
            for key, read in _NAMES_BY_FIELD.items():
                for name in filter(None, read(one)):
                    self._by[key][name].append(index)

    @property
    def doors(self) -> list[str]:
        """The ids of the doors in their order: ``"1"``, ``"2"`` and so on where they have no names."""
        if isinstance(self._doors, RuleError):
            raise RuleError(*self._doors.args)
        return list(self._doors)

    def select(self, selector: Selector | None = None, /, **fields: Names) -> list[Operation]:
        """The operations that match a `Select`, or its fields as keywords. It is an error if none does."""
        select = combined(selector, fields)
        if select not in self._selected:
            specs = (spec for spec in self._matching(select) if spec.op not in EVENTS or select.op or select.id)
            self._selected[select] = [operation for spec in specs if (operation := self._operation(spec, select))]
        if not (found := list(self._selected[select])):
            wanted = _in_words(select)
            raise RuleError(f"no operation matches {wanted}" if wanted else "there is no operation")
        return found

    def pairs(self, first: Selector, then: Selector) -> list[tuple[Operation, Operation]]:
        """Each operation of `first` with each of `then` that belongs to the same request and transfer.

        An event is paired only with what its own vehicle does.
        """
        later = defaultdict(list)
        for operation in self.select(then):
            later[operation.request].append(operation)
        found = [(a, b) for a in self.select(first) for b in later[a.request] if a.request and self._paired(a, b)]
        if not found:
            sides = (_in_words(combined(side, {})) for side in (first, then))
            raise RuleError("no request has both an operation with {} and one with {}".format(*sides))
        return found

    def _condition(self, operation: str) -> Condition:
        if operation not in self._conditions:
            raise RuleError(f"there is no operation {operation!r}{suggestion(operation, self._conditions)}")
        return self._conditions[operation]

    def _paired(self, first: str, then: str) -> bool:
        one, other = self._conditions[first].spec, self._conditions[then].spec
        if one.leg != other.leg and (one.op in EVENTS or other.op in EVENTS):
            return False
        return one is not other and (one.transfer == other.transfer or not one.transfer or not other.transfer)

    def _matching(self, select: Select) -> list[OperationSpec]:
        matches: list[set[int]] = []
        for key, index in self._by.items():
            for name in getattr(select, key):
                if name not in index:
                    raise RuleError(f"no operation has the {key} {name!r}{suggestion(name, index)}")
            if getattr(select, key):
                matches.append({number for name in getattr(select, key) for number in index[name]})
        return [self._specs[number] for number in sorted(set.intersection(*matches))] if matches else self._specs

    def _operation(self, spec: OperationSpec, select: Select) -> Operation | None:
        name, places, vehicles = spec.id, None, None
        if select.place and not set(spec.places) <= set(select.place):
            places = frozenset(select.place) & frozenset(spec.places)
            name += f" at {' or '.join(sorted(places))}"
        if select.vehicle:
            vehicles = self._named(select.vehicle)
            if spec.vehicles is not None and vehicles.isdisjoint(spec.vehicles):
                return None
            name += f" by {' or '.join(select.vehicle)}"
        self._conditions.setdefault(name, Condition(spec, places, vehicles))
        operation = Operation(name)
        operation.op, operation.request, operation.tags, operation.load = spec[1:5]
        return operation

    def _named(self, names: Sequence[str]) -> frozenset[str]:
        if self._vehicles is None:
            raise RuleError(
                "it selects by vehicle, but this problem's vehicles are alike and get no names before a plan"
            )
        for name in (name for name in names if name not in self._vehicles):
            raise RuleError(f"there is no vehicle {name!r}{suggestion(name, self._vehicles)}")
        return frozenset(vehicle for name in names for vehicle in self._vehicles[name])


_NAMES_BY_FIELD: dict[str, Any] = {
    "id": lambda spec: [spec.id],
    "op": lambda spec: [spec.op],
    "request": lambda spec: [spec.request],
    "tag": lambda spec: spec.tags,
    "place": lambda spec: spec.places,
}


class Placement(NamedTuple):
    """Where an operation is in a plan. Several may share a task, as the loads of one unloading do."""

    task: str
    vehicles: Sequence[str]
    place: str | None = None
    preparation: float = 0.0  # between the drive to its task and the start


def placement_of(condition: Condition, placements: Mapping[str, Placement]) -> Placement | None:
    placement = placements.get(condition.spec.id)
    if placement is None or (condition.places is not None and placement.place not in condition.places):
        return None
    return None if condition.vehicles is not None and condition.vehicles.isdisjoint(placement.vehicles) else placement


def condition_of(operations: Operations, operation: str) -> Condition:
    return operations._condition(operation)


def specs_of(operations: Operations) -> Sequence[OperationSpec]:
    return operations._specs


def ops_in(operations: Operations) -> list[str]:
    return list(operations._by["op"])


def is_along_routes(operations: Operations) -> bool:
    return operations._along_routes


def event_id(event: str, leg: str, request: str) -> str:
    """Of an event of the vehicle that does this end of the request."""
    return f"{event} ({leg} {request})"


def combined(selector: Selector | None, fields: Mapping[str, Any]) -> Select:
    select = Select() if selector is None else selector if isinstance(selector, Select) else Select(id=selector)
    for key in fields.keys() - asdict(select).keys():
        hint = suggestion_or_list(key, asdict(select), "fields")
        raise RuleError(f"operations have no field {key!r} to select by{hint}")
    return replace(select, **fields) if fields else select


def _in_words(select: Select) -> str:
    return listed([f"{key} {listed(list(map(repr, names)), 'or')}" for key, names in asdict(select).items() if names])
