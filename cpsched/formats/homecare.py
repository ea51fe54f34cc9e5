"""Home care (Mankowska, Meisel and Bierwirth, 2014) in the JSON of Ceschia, Di Gaspero, Rosati and Schaerf.

Each service for a patient becomes an order such as "p8 s5". The cost is the mean of the distance, the
total lateness and the largest lateness, so each of them has a price of one third.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AliasChoices, Field

from cpsched.errors import InputError
from cpsched.formats.jsonfile import has_key, parse, validated
from cpsched.formats.rows import at
from routing.kinds.general.problem import GeneralProblem, Order
from routing.model.network import Network, Place
from routing.model.plan import Plan, PlanRoute, Stop
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.rules.builtin import BuiltIn, DifferentVehicles, StartTogether, TimeLag
from scheduling.model.records import Amount, Id, Many, Number, record, require_unique, suggestion

_THIRD = 1 / 3
_PRECISION = 1e-3  # of the times in published solutions


@record
class _Need:
    service: Id
    duration: Amount | None = None


@record
class _Synchronization:
    type: Literal["simultaneous", "sequential"]
    distance: tuple[Number, Number] | None = None

    def __post_init__(self) -> None:
        if self.type == "simultaneous" and any(self.distance or ()):
            raise ValueError("a simultaneous synchronization can have no distance")


@record
class _Patient:
    id: Id
    time_window: tuple[Number, Number]
    required_caregivers: Many[_Need]
    location: tuple[Number, Number] | None = None
    synchronization: _Synchronization | None = None

    def __post_init__(self) -> None:
        if self.synchronization and len(self.required_caregivers) != 2:
            raise ValueError("a synchronization needs two required caregivers")
        if self.synchronization and self.synchronization.type == "sequential" and not self.synchronization.distance:
            raise ValueError("a sequential synchronization needs a distance")


@record
class _Service:
    id: Id
    default_duration: Amount


@record
class _Caregiver:
    id: Id
    abilities: Many[Id]


@record
class _Office:
    id: Id
    location: tuple[Number, Number] | None = None


@record
class _Instance:
    patients: Many[_Patient]
    services: Many[_Service]
    caregivers: Many[_Caregiver]
    central_offices: tuple[_Office]
    distances: Many[Many[Amount]]
    name: str = ""
    area: Any = None

    def __post_init__(self) -> None:
        require_unique("service", (service.id for service in self.services))


@record
class _Visit:
    patient: Annotated[Id, Field(validation_alias=AliasChoices("patient", "patient_id"))]
    service: Annotated[Id, Field(validation_alias=AliasChoices("service", "service_id"))]
    arrival_time: Number | None = None  # the start of the service
    departure_time: Number | None = None


@record
class _Round:
    caregiver_id: Annotated[Id, Field(validation_alias=AliasChoices("caregiver_id", "caregiver"))]
    locations: Many[_Visit] = ()


@record
class _Solution:
    routes: Many[_Round]
    global_ordering: Any = None


def recognise(text: str) -> bool:
    return has_key(text, "required_caregivers|caregiver_id|caregiver")


def read(path: Path, text: str) -> GeneralProblem | Plan:
    data = parse(path, text)
    with at(path):
        if "routes" in data:
            return _plan(validated(path, _Solution, data))
        return _problem(path, validated(path, _Instance, data))


def _problem(path: Path, instance: _Instance) -> GeneralProblem:
    durations = {service.id: service.default_duration for service in instance.services}
    office = instance.central_offices[0]
    orders, rules, ids = list[Order](), list[BuiltIn](), _Ids()
    for patient in instance.patients:
        for need in patient.required_caregivers:
            if need.service not in durations:
                hint = suggestion(need.service, durations)
                raise InputError(f"{path}: patient {patient.id!r} needs the unknown service {need.service!r}{hint}")
            service = durations[need.service] if need.duration is None else need.duration
            opens, due = patient.time_window
            site = Site(patient.id, earliest=opens, due=due, late_price=_THIRD, service=service)
            orders.append(Order(ids.next(patient.id, need.service), delivery=[site], skills=[need.service]))
        if patient.synchronization:
            rules += _rules(patient.id, patient.synchronization, [f"deliver {order.id}" for order in orders[-2:]])
    places = [Place(office.id, *office.location or ()), *(Place(p.id, *p.location or ()) for p in instance.patients)]
    return GeneralProblem(
        name=instance.name or path.stem,
        vehicles=[Vehicle(c.id, office.id, skills=c.abilities, distance_cost=_THIRD) for c in instance.caregivers],
        orders=orders,
        worst_late_price=_THIRD,
        network=Network(places, distances=instance.distances),
        rules=rules,
    )


def _rules(patient: str, synchronization: _Synchronization, visits: list[str]) -> Iterator[BuiltIn]:
    name = f"{synchronization.type} visits to {patient}"
    if synchronization.type == "sequential" and synchronization.distance:
        yield TimeLag(visits[0], visits[1], min=synchronization.distance[0], max=synchronization.distance[1], name=name)
    else:
        yield StartTogether(visits, name=name)
    yield DifferentVehicles(visits, name=f"two caregivers for {patient}")


def _plan(solution: _Solution) -> Plan:
    ids, routes = _Ids(), []
    for route in solution.routes:
        stops = [
            Stop("deliver", ids.next(visit.patient, visit.service), start=visit.arrival_time, end=visit.departure_time)
            for visit in route.locations
        ]
        routes.append(PlanRoute(route.caregiver_id, stops))
    return Plan(kind="general", tolerance=_PRECISION, routes=routes)


class _Ids(Counter[str]):
    def next(self, patient: str, service: str) -> str:
        """A patient may need the same service twice."""
        self[name := f"{patient} {service}"] += 1
        return name + f" ({self[name]})" * (self[name] > 1)
