"""The vehicles of a setup. [fleet] is one type by itself, or else it holds what all the types share."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from cpsched.errors import InputError
from cpsched.formats.faults import Faults
from cpsched.formats.rows import at
from cpsched.formats.sheets.entries import UNLIMITED, BreakSetup, FleetSetup, VehicleKeys, VehicleSetup
from cpsched.formats.sheets.shift import SetupTimes, Shift
from routing.model.fleet import Fleet
from routing.model.vehicle import Vehicle
from scheduling.model.breaks import Break, Rest

_SHORT_FORM = {"capacity", "vehicles", "fixed_cost", "shift", "earliest", "latest"}


def is_short_form(fleet: FleetSetup) -> bool:
    """Whether a problem's `fleet` can say it all."""
    return all(value is None or key in _SHORT_FORM for key, value in vars(fleet).items())


def fleet_from(source: Path, fleet: FleetSetup, times: SetupTimes, depot: str | None) -> Fleet:
    keys = _stated(where := f"{source}: fleet", fleet, times)
    keys |= times.shift(where, keys.get("earliest"), keys.get("latest"))._asdict()
    keys["vehicles"] = _count(fleet.vehicles)
    with at(where):
        return Fleet(**keys, depot=depot)


def types_from(
    source: Path,
    fleet: FleetSetup,
    entries: Sequence[tuple[str, VehicleSetup]],
    times: SetupTimes,
    home: str | None,
    overruling: Collection[str],
) -> list[Vehicle]:
    """Each entry comes with its place, for messages. The fleet's `overruling` keys hold whatever a type says."""
    shared, faults, types = _stated(f"{source}: fleet", fleet, times), Faults(), []
    count = shared.pop("vehicles", None)
    if count is not None and len(entries) > 1:
        raise InputError(f"{source}: fleet.vehicles, or --vehicles, cannot count several types; give each its count")
    shared |= {} if count is None else {"count": count}
    forced = {"count" if key == "vehicles" else key for key in overruling}
    for where, entry in entries or [(f"{source}: fleet", VehicleSetup("vehicle", count=UNLIMITED))]:
        with faults.collecting():
            keys = _overlaid(shared, _stated(where, entry, times))
            keys = _overlaid(keys, {key: shared[key] for key in shared if key in forced or not entries})
            types.append(_vehicle(where, {"start": home} | keys, times))
    faults.raise_any()
    return types


def _stated(where: str, entry: VehicleKeys, times: SetupTimes) -> dict[str, Any]:
    """The keys that it gives, with one name for each thing."""
    keys = dict(vars(entry))
    keys["earliest"], keys["latest"] = times.ends(where, keys.pop("shift"), entry.earliest, entry.latest)
    if (hourly := keys.pop("cost_per_hour")) is not None:
        keys["time_cost"] = hourly / 60
    return {key: value for key, value in keys.items() if value is not None}


def _overlaid(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    """A capacity keeps the measures that the one over it does not name."""
    keys, capacities = under | over, (under.get("capacity"), over.get("capacity"))
    if isinstance(capacities[0], Mapping) and isinstance(capacities[1], Mapping):
        keys["capacity"] = {**capacities[0], **capacities[1]}
    return keys


def _count(count: int | str | None) -> int | None:
    return count if isinstance(count, int) else None


def _vehicle(where: str, keys: dict[str, Any], times: SetupTimes) -> Vehicle:
    shift = times.shift(where, keys.get("earliest"), keys.get("latest"))
    breaks = [_break(f"{where}: breaks[{n}]", owed, times, shift) for n, owed in enumerate(keys.get("breaks", ()))]
    with at(where):
        rest = Rest(**vars(keys["rest"])) if "rest" in keys else None
        own = {"start": keys["start"] or "", "count": _count(keys.get("count", 1)), "breaks": breaks, "rest": rest}
        fields: dict[str, Any] = keys | shift._asdict() | own
        return Vehicle(**fields)


def _break(where: str, owed: BreakSetup, times: SetupTimes, shift: Shift) -> Break:
    earliest, latest = times.window(where, times.ends(where, owed.window, owed.earliest, owed.latest), shift)
    if earliest is None or latest is None:
        cure = 'For a pause after so much driving, give rest = { after = "4h30", duration = 45 }'
        raise InputError(f'{where}: needs the window in which it starts, such as "11:00-14:00". {cure}')
    with at(where):
        return Break(owed.duration, earliest=earliest, latest=latest)
