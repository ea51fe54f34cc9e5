"""The flags that say how to read a problem, which every command that takes one shares."""

import inspect
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import cpsched
from cpsched.cli.options import flag, repeatable
from cpsched.errors import InputError, InputWarning

_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?"
_HANDLING = "minutes to prepare + minutes per unit of load, such as 10+2."
_PLAIN_TIMES = "What a table's times such as 830 or 8 are."
_COLUMN = "Read a table's column as this field, or 'ignore' it."
_ROUND = "Distances: none, nearest, down, up, or dimacs (down to one decimal). Default: the format's convention."
_FORMAT = (
    "json, table, setup, wen, solomon, vrplib, lilim, homecare, pdpt, roaming, vsbr, 2l-cvrp, sterle, "
    "prodhon, nguyen, clautiaux or verolog. Default: by content."
)


def _sheet_flag(metavar: str, text: str) -> Any:
    return flag(metavar, f"For an order sheet: {text}")


@dataclass
class Source:
    """Reads a command's files as these flags say."""

    capacity: Annotated[str | None, _sheet_flag("LOAD", "what a vehicle holds: 26, or pallets=26,kg=24000.")] = None
    vehicles: Annotated[int | None, _sheet_flag("N", "how many there are.")] = None
    fixed_cost: Annotated[float | None, _sheet_flag("KM", "per vehicle used.")] = None
    shift: Annotated[str | None, _sheet_flag("FROM-TO", "such as 05:30-19:00.")] = None
    dock: Annotated[str | None, _sheet_flag("PLACE", "LAT,LON or X,Y or a place's name.")] = None
    handling: Annotated[str | None, _sheet_flag("MIN+MIN", _HANDLING)] = None
    speed: Annotated[float | None, _sheet_flag("KM/H", "distance per hour.")] = None
    distances: Annotated[Path | None, _sheet_flag("FILE", "a matrix of distances.")] = None
    times: Annotated[Path | None, _sheet_flag("FILE", "a matrix of minutes.")] = None
    osrm: Annotated[Path | None, _sheet_flag("FILE", "a saved OSRM table answer.")] = None
    sheet: Annotated[str | None, flag("NAME", "The sheet of a workbook to read.")] = None
    encoding: Annotated[str | None, flag("NAME", "Of a text file that is not Unicode, such as cp1250.")] = None
    decimal: Annotated[str | None, flag(".|,", "The decimal mark, where a table leaves it in doubt.")] = None
    dates: Annotated[str | None, flag("dmy|mdy", "The order in dates such as 03/04/2026.")] = None
    plain_times: Annotated[str | None, flag("minutes|hours|hhmm", _PLAIN_TIMES)] = None
    column: Annotated[list[str] | None, repeatable("HEADING=FIELD", _COLUMN)] = None
    round: Annotated[str | None, flag("HOW", _ROUND)] = None
    format: Annotated[str | None, flag("NAME", _FORMAT)] = None

    def __post_init__(self) -> None:
        self.files: list[Path] = []  # that were read for the problem
        self.notes: list[str] = []  # what was assumed about them and about the plan, or not read

    def load(self, path: Path, *expected: str) -> Any:
        """Read a file that must hold one of what is `expected`: a problem, a plan or a schedule."""
        from cpsched.formats.text import noting_files

        with noting_files() as opened, self._keeping_notes():
            document = cpsched.read(path, format=self.format, rounding=self.round, setup=self._setup())
        self.files += opened
        names = {cpsched.Plan: "plan", cpsched.Schedule: "schedule", cpsched.Estimator: "model", list: "list of rules"}
        names |= {cpsched.FloorLoad: "load", cpsched.TyreLoad: "load"}
        found = names.get(type(document), "problem")
        if found not in expected:
            hint = "; for a plan, name the problem and then the plan" if "schedule" in expected else ""
            raise InputError(f"{path}: holds a {found}, but a {expected[0]} belongs here{hint}")
        return document

    def problem(self, path: Path, doors: str | None, no_transfers: bool = False) -> Any:
        from cpsched.arguments import as_input_errors
        from cpsched.doors import with_doors
        from routing.kinds.table import kind_of

        problem = with_doors(self.load(path, "problem"), doors)
        if not no_transfers:
            return problem
        if (without := kind_of(problem).without_transfers) is None:
            raise InputError(f"a {kind_of(problem).name} problem cannot do without transfers")
        with as_input_errors():
            return without(problem)

    def plan(self, path: Path) -> Any:
        source = Source(encoding=self.encoding, decimal=self.decimal, dates=self.dates, column=self.column)
        source.notes = self.notes
        return source.load(path, "plan")

    @contextmanager
    def _keeping_notes(self) -> Iterator[None]:
        """Keep the block's input warnings for the report and for JSON, besides showing them."""
        show = warnings.showwarning

        def keep(message: Warning | str, *details: Any) -> None:
            if isinstance(message, InputWarning) and str(message) not in self.notes:
                self.notes.append(str(message))
            show(message, *details)

        with warnings.catch_warnings():
            warnings.showwarning = keep  # type: ignore[assignment]
            yield

    def _setup(self) -> dict[str, Any]:
        handling = self.handling and _pair("--handling", self.handling, rf"({_NUMBER})\+({_NUMBER})", "10+2")
        times = handling and dict(zip(("preparation", "per_unit"), map(float, handling), strict=True))
        point = re.fullmatch(rf"\s*({_NUMBER})\s*,\s*({_NUMBER})\s*", self.dock or "")
        hours = _hours(self.shift) if self.shift else [None, None]
        place = {"at": [*map(float, point.groups())]} if point else {"name": self.dock}
        capacity = None if self.capacity is None else _capacity(self.capacity)
        fleet = {"capacity": capacity, "vehicles": self.vehicles, "fixed_cost": self.fixed_cost}
        matrices = {"distances": self.distances, "times": self.times, "osrm": self.osrm}
        sections: dict[str, dict[str, Any]] = {
            "fleet": {**fleet, "earliest": hours[0], "latest": hours[1]},
            "dock": {"unload": times, "reload": times, **place},
            "roads": {"speed": self.speed, **{key: file and str(file) for key, file in matrices.items()}},
            "files": {key: getattr(self, key) for key in ("sheet", "encoding", "decimal", "dates", "plain_times")},
            "columns": dict(_column(text) for text in self.column or ()),
        }
        given = {
            name: {key: value for key, value in fields.items() if value is not None}
            for name, fields in sections.items()
        }
        return {name: fields for name, fields in given.items() if fields}


def with_source(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags of `Source`, in place of its parameter `source`."""
    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "source"]
    flags = inspect.signature(Source).parameters

    @wraps(command)
    def run(**arguments: Any) -> None:
        command(source=Source(**{name: arguments.pop(name) for name in flags}), **arguments)

    run.__signature__ = inspect.Signature([*own, *flags.values()])  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *flags.values())}
    return run


def _hours(shift: str) -> list[str | float]:
    """Plain numbers are minutes, unless one is padded, as in 0530-1900."""
    pattern = r"(.+?)\s*(?:\.\.|\u2013|(?<=:\d\d)-|(?<=[a-z])\s*-|-(?=[^-]+$))\s*(.+)"
    ends = _pair("--shift", shift, pattern, "05:30-19:00")
    padded = any(re.fullmatch("0[0-9]{3}", time) for time in ends)
    return [float(time) if re.fullmatch(_NUMBER, time) and not padded else time for time in ends]


def _capacity(text: str) -> float | dict[str, float]:
    with suppress(ValueError):
        return float(text)
    pattern, example = rf"(.+?)\s*=\s*({_NUMBER})", "26 or pallets=26,kg=24000"
    return {name: float(amount) for name, amount in (_pair("--capacity", p, pattern, example) for p in text.split(","))}


def _column(text: str) -> tuple[str, str]:
    heading, field = _pair("--column", text, r"(.+?)\s*=\s*([^=]+)", "'Gate=door' or 'Priority=ignore'")
    return heading.strip('"'), field.strip('"')


def _pair(name: str, text: str, pattern: str, example: str) -> tuple[str, ...]:
    if (match := re.fullmatch(pattern, text.strip())) is None:
        raise InputError(f"{name} takes something like {example}, not {text!r}")
    return match.groups()
