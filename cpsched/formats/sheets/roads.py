"""The network of a setup: straight lines at a speed, or matrices, for all vehicles and for each profile."""

from functools import partial
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.faults import Faults
from cpsched.formats.outliers import note_outliers
from cpsched.formats.rows import at
from cpsched.formats.sheets.grid import Dialect
from cpsched.formats.sheets.matrices import Matrix, Rows, read_matrix
from cpsched.formats.sheets.osrm import read_osrm
from cpsched.formats.sheets.places import Places
from cpsched.formats.sheets.setup import ProfileSetup, RoadSetup
from routing.model.network import Network, Place, RoadProfile
from scheduling.model.records import suggestion


def network_for(source: Path, roads: RoadSetup, places: Places, dialect: Dialect) -> Network:
    with at(source):
        located = [Place(name, **point) for name, point in places.points.items()]
    matrices = partial(_matrices, source, places=places, located=located, dialect=dialect)
    distances, times = matrices(roads)
    if times is None and roads.speed is None:
        raise InputError(
            f"{source}: travel times need a speed per hour (--speed, or speed under [roads]) or a matrix of times"
        )
    if distances is None and times is None:
        _require_coordinates(source, places)
    by_time, profiles = distances is None and times is not None, {}
    for name, own in roads.profiles.items():
        profiles[name] = _profile(f"{source}: roads.profiles.{name}", own, *matrices(own), roads.speed, by_time)
    note_outliers(located, partial(places.where, source))
    speed, detour = (roads.speed or 60) / 60, roads.detour or 1.0
    with at(source):
        return Network(
            located, distances=distances or times, times=times, speed=speed, detour=detour, profiles=profiles
        )


def _matrices(
    source: Path, roads: ProfileSetup, places: Places, located: list[Place], dialect: Dialect
) -> tuple[Rows | None, Rows | None]:
    """Of distances and of times."""
    if roads.osrm and (roads.distances or roads.times):
        raise InputError(f"{source}: give either an OSRM answer or matrices, not both")
    names = list(places.points)
    distances = read_matrix(Path(roads.distances), dialect, names, timed=False) if roads.distances else None
    times = read_matrix(Path(roads.times), dialect, names, timed=True) if roads.times else None
    if roads.osrm:
        times, distances = read_osrm(Path(roads.osrm), located)
    return distances and _arranged(source, distances, places), times and _arranged(source, times, places)


def _profile(
    where: str, own: ProfileSetup, distances: Rows | None, times: Rows | None, speed: float | None, by_time: bool
) -> RoadProfile:
    """`speed` is that of the usual roads. `by_time`: they have times alone, so that the cost is minutes driven."""
    if by_time and (distances or own.speed or own.detour):
        raise InputError(f"{where}: [roads] has times alone, so a profile can have only times of its own")
    if (distances or own.detour) and not (times or own.speed or speed):
        raise InputError(f"{where}: its travel times need a speed per hour or a matrix of times")
    with at(where):
        cost = times if by_time else distances
        return RoadProfile(distances=cost, times=times, speed=own.speed and own.speed / 60, detour=own.detour)


def _require_coordinates(source: Path, places: Places) -> None:
    faults, on_globe = Faults(), any("lat" in point for point in places.points.values())
    for name, point in places.points.items():
        if ("lat" if on_globe else "x") not in point:
            lack = "lat and lon" if on_globe else "coordinates"
            faults.add(f"{places.where(source, name)} has no {lack}, and there is no road matrix")
    faults.raise_any()


def _arranged(source: Path, matrix: Matrix, places: Places) -> Rows:
    """In the order of the places. From a place to itself, an empty cell is 0."""
    names, faults = list(places.points), Faults()
    if matrix.names is None and len(matrix.rows) != len(names):
        order = ", ".join(names[:4]) + ", ..." * (len(names) > 4)
        raise InputError(f"{matrix.source}: has {len(matrix.rows)} rows, but there are {len(names)} places ({order})")
    index = {name: number for number, name in enumerate(matrix.names or names)}
    for name in (name for name in names if name not in index):
        faults.add(f"{places.where(source, name)} is not in {matrix.source}{suggestion(name, index)}")
    faults.raise_any()
    numbers = [index[name] for name in names]
    return [[(matrix.rows[i][j] or 0.0) if i == j else matrix.rows[i][j] for j in numbers] for i in numbers]
