"""A plan or a schedule as a page, a picture, driver sheets or a map layer. The file's name says which."""

from collections.abc import Callable
from importlib import import_module
from os import PathLike
from pathlib import Path

from cpsched.arguments import Rules
from cpsched.checking import check, implied_plan
from cpsched.doors import DoorsLike, with_doors
from cpsched.errors import InputError
from cpsched.exports.view import View, plan_view, result_view, schedule_view
from cpsched.formats import verolog
from cpsched.formats.text import require_writable, write_bytes
from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.table import Problem
from routing.model.plan import Plan
from routing.search.lns.result import Result
from scheduling.loading.floor import FloorLoad
from scheduling.loading.packing import Packing
from scheduling.loading.tyres.shipment import TyreLoad
from scheduling.model.schedule import Schedule

Subject = Problem | Schedule | FloorLoad | TyreLoad
Files = dict[Path, bytes]

_WRITERS = {  # imported on use, as the plotting and spreadsheet libraries are slow to load
    ".html": "page.page",
    ".htm": "page.page",
    ".png": "page.picture",
    ".svg": "page.picture",
    ".csv": "tables.as_csv",
    ".xlsx": "workbook.as_workbook",
    ".geojson": "geojson.as_geojson",
    ".txt": "calendar.as_challenge_solution",
}


def export(
    path: str | PathLike[str],
    subject: Subject,
    plan: Plan | Result | Packing | None = None,
    /,
    *,
    doors: DoorsLike | None = None,
    rules: Rules = (),
) -> list[Path]:
    """Check a plan or a schedule as `check` does, and write it in the form that the name of `path` asks for.

    ``.html`` is a report, ``.png`` and ``.svg`` its pictures, ``.xlsx`` and ``.csv`` driver sheets and the
    door timetable, ``.geojson`` the routes, and ``.txt`` an equipment plan as a VeRoLog solution. The last
    four need a feasible plan. With the `Result` of a search in place of its plan, a report also shows how the
    cost fell. A load and its `Packing` make a page or a picture. Returns the files written.
    """
    require_form(path := Path(path), subject)
    if isinstance(subject, FloorLoad | TyreLoad) and isinstance(plan, Packing):
        write_bytes(path, import_module(f"{__name__}.loads").drawing(path, subject, plan))
        return [path]
    if isinstance(subject, FloorLoad | TyreLoad) or isinstance(plan, Packing):
        raise InputError(f"{path}: a load is drawn together with what `pack` made of it")
    if isinstance(subject, Schedule):
        return write_view(path, schedule_view(subject, check(subject, rules=rules)))
    result, plan = (plan, plan.plan) if isinstance(plan, Result) else (None, plan or implied_plan(subject))
    if plan is None:
        raise InputError(f"{path}: there is no plan to write")
    problem = with_doors(subject, doors)
    if result is not None and plan.now is not None:
        return write_view(path, result_view(problem, result, rules))
    verdict = check(problem, plan, rules=rules, partial=bool(plan.left_out))
    return write_view(path, plan_view(problem, plan, verdict, result))


def require_form(path: Path, subject: Subject) -> None:
    """Fail now, rather than after the work whose result belongs in `path`."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: its name must end in one of {', '.join(_WRITERS)}")
    if isinstance(subject, FloorLoad | TyreLoad):
        if needs_feasible(path):
            raise InputError(f"{path}: a load is drawn as .html, .png or .svg")
    elif path.suffix.lower() == ".txt" and not isinstance(subject, EquipmentProblem):
        others = ", ".join(suffix for suffix in _WRITERS if suffix != ".txt")
        raise InputError(f"{path}: .txt is for equipment plans; this name must end in one of {others}")
    elif path.suffix.lower() == ".txt" and isinstance(subject, EquipmentProblem):
        verolog.require_numbers(path, subject)
    elif path.suffix.lower() == ".geojson":
        places = () if isinstance(subject, Schedule) else subject.network.places
        if not places or not any(all(getattr(place, axis) is not None for place in places) for axis in ("lat", "y")):
            raise InputError(f"{path}: GeoJSON needs coordinates for every place")
    require_writable(path)


def needs_feasible(path: Path) -> bool:
    return not _WRITERS[path.suffix.lower()].startswith("page.")


def write_view(path: Path, view: View) -> list[Path]:
    if needs_feasible(path) and view.verdict.status != "feasible":
        raise InputError(f"{path}: only what is feasible can be handed out; an .html report shows what is wrong")
    module, name = _WRITERS[path.suffix.lower()].split(".")
    writer: Callable[[Path, View], Files] = getattr(import_module(f"{__name__}.{module}"), name)
    files = writer(path, view)
    for file, content in files.items():
        write_bytes(file, content)
    return list(files)
