"""The fewest doors with which given routes work."""

from routing.kinds.crossdock.dock import Doors, door_pools
from routing.kinds.crossdock.operations import placements
from routing.kinds.crossdock.problem import CrossDockProblem, with_doors
from routing.kinds.crossdock.timing import DockTiming
from routing.kinds.crossdock.tours import Tour
from routing.rules.applied import AppliedRules
from routing.rules.rulebook import Rulebook
from scheduling.cpsat import Effort
from scheduling.decide import decide
from scheduling.explain.tuning import least
from scheduling.graph.constraints import ConstraintSystem
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Repair

_SHARE_PER_QUESTION = 0.3


def fewest_doors(
    problem: CrossDockProblem, tours: list[Tour], on_duty: bool, rulebook: Rulebook, effort: Effort
) -> Repair | None:
    """The repair that sets the doors to that count, with new times. Of separate doors, each side is minimal."""
    untimed = [tour.without("start", "end", "door") for tour in tours]
    statuses = set()

    def doors(counts: list[int]) -> Doors:
        return Doors(inbound=counts[0], outbound=counts[1]) if len(counts) == 2 else Doors(counts[0])

    def schedule(counts: list[int]) -> Schedule:
        changed = with_doors(problem, doors(counts))
        return AppliedRules(
            DockTiming(changed, untimed, (), on_duty).schedule, rulebook, placements(problem, tours)
        ).schedule

    def enough(counts: list[int]) -> bool:
        system = ConstraintSystem(schedule(counts))
        statuses.add(status := decide(system, system.constraints, effort.share(_SHARE_PER_QUESTION)).status)
        return status == "feasible"

    sides = len(door_pools(problem.dock.doors)) or 1
    if not enough([len(tours)] * sides):
        return None
    counts = [least(lambda count: enough([count] * sides), 1, len(tours), effort)] * sides
    if sides == 2:
        counts[0] = least(lambda count: enough([count, counts[1]]), 1, counts[0], effort)
        counts[1] = least(lambda count: enough([counts[0], count]), 1, counts[1], effort)
    proven = "unknown" not in statuses and effort.left > 0
    text = "the fewest these routes need" if proven else "time ran out while trying fewer"
    retime = ", with new times and doors" if untimed != tours else ""
    return Repair(f"use {doors(counts)} ({text}){retime}", schedule(counts))
