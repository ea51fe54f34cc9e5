"""Door counts as users write them."""

import re

from cpsched.errors import InputError
from routing.crossdock.problem import Doors
from routing.kinds import Problem, kind_of

DoorsLike = Doors | int | tuple[int, int] | str


def parse_doors(doors: DoorsLike) -> Doors:
    if isinstance(doors, Doors):
        return doors
    text = "/".join(map(str, doors)) if isinstance(doors, tuple | list) else str(doors)
    if text.strip().lower() == "unlimited":
        return Doors()
    counts = re.fullmatch(r"\s*([0-9]{1,6})\s*(?:/\s*([0-9]{1,6})\s*)?", text)
    if counts is None:
        raise InputError(f"doors must be a count such as 3, inbound/outbound such as 2/1, or 'unlimited', not {text!r}")
    return Doors(int(counts[1])) if counts[2] is None else Doors(inbound=int(counts[1]), outbound=int(counts[2]))


def with_doors(problem: Problem, doors: DoorsLike | None) -> Problem:
    if doors is None:
        return problem
    kind = kind_of(problem)
    if kind.with_doors is None:
        raise InputError(f"a {kind.name} problem has no doors; a shared resource rule can limit its stops")
    return kind.with_doors(problem, parse_doors(doors))
