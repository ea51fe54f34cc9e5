"""The fewest doors with which given routes work."""

from collections.abc import Callable

from routing.kinds.crossdock.dock import Doors, door_pools
from routing.kinds.crossdock.problem import CrossDockProblem, with_doors
from scheduling.cpsat import Effort
from scheduling.explain.tuning import least
from scheduling.model.verdict import Repair, Verdict

Trial = Callable[[CrossDockProblem, Effort], Verdict]  # of the routes, with new times and doors

_SHARE_PER_QUESTION = 0.3


def fewest_doors(problem: CrossDockProblem, most: int, trial: Trial, retimed: bool, effort: Effort) -> Repair | None:
    """The repair that sets the doors to that count, of at `most` so many. Of separate doors, each side is minimal."""
    verdicts: dict[Doors, Verdict] = {}

    def doors(counts: list[int]) -> Doors:
        return Doors(inbound=counts[0], outbound=counts[1]) if len(counts) == 2 else Doors(counts[0])

    def enough(counts: list[int]) -> bool:
        verdicts[doors(counts)] = verdict = trial(with_doors(problem, doors(counts)), effort.share(_SHARE_PER_QUESTION))
        return verdict.status == "feasible"

    sides = len(door_pools(problem.dock.doors)) or 1
    if not enough([most] * sides):
        return None
    counts = [least(lambda count: enough([count] * sides), 1, most, effort)] * sides
    if sides == 2:
        counts[0] = least(lambda count: enough([count, counts[1]]), 1, counts[0], effort)
        counts[1] = least(lambda count: enough([counts[0], count]), 1, counts[1], effort)
    proven = all(verdict.status != "unknown" for verdict in verdicts.values()) and effort.left > 0
    text = "the fewest these routes need" if proven else "time ran out while trying fewer"
    schedule = verdicts[doors(counts)]._schedule
    assert schedule is not None
    return Repair(f"use {doors(counts)} ({text}){', with new times and doors' * retimed}", schedule)
