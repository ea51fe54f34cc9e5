"""The smallest infeasible core: the fewest items that do not fit together."""

from collections.abc import Collection, Sequence

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.loading.decide import decide, quickly
from scheduling.loading.floor import PackingProblem
from scheduling.loading.grid import Grid
from scheduling.model.verdict import Status

_FEW_BATCHES = 3


def blame(problem: PackingProblem, grid: Grid, effort: Effort) -> tuple[tuple[str, ...], bool]:
    """Some items of a `problem` that is known not to fit, and whether it is proven that no fewer will do."""
    problem = problem.unpriced()
    everything = sorted(range(len(problem.pieces)), key=lambda n: problem.pieces[n].length * problem.pieces[n].width)

    def part(numbers: Collection[int]) -> PackingProblem:
        return problem._replace(pieces=tuple(problem.pieces[number] for number in sorted(numbers)))

    def status(numbers: Collection[int], share: float) -> Status:
        return decide(part(numbers), grid, effort.share(share), _FEW_BATCHES).status if effort.left > 0 else "unknown"

    core, fitting = set(everything), list[set[int]]()
    for number in everything:
        answer = status(core - {number}, 0.2)
        fitting += [core - {number}] * (answer == "feasible")
        core -= {number} if answer == "infeasible" else set()

    # Any smaller set to blame lies within none that is known to fit.
    found, candidate = _fewest_outside(fitting, everything, len(core) - 1, effort)
    while found == "feasible" and (answer := status(candidate, 1.0)) != "unknown":
        if answer == "infeasible":
            core, found = candidate, "infeasible"
            break
        for number in (number for number in everything if number not in candidate and effort.left > 0):
            if quickly(part({*candidate, number}), grid, effort, 1).status == "feasible":
                candidate.add(number)
        fitting.append(candidate)
        found, candidate = _fewest_outside(fitting, everything, len(core) - 1, effort)
    return tuple(piece.name for piece in part(core).pieces), found == "infeasible"


def _fewest_outside(
    fitting: list[set[int]], numbers: Sequence[int], most: int, effort: Effort
) -> tuple[Status, set[int]]:
    model = cpsat.new_model()
    chosen = {number: model.new_bool_var("") for number in numbers}
    for known in (set[int](), *fitting):
        model.add_bool_or(chosen[number] for number in numbers if number not in known)
    model.add(sum(chosen.values()) <= most)
    model.minimize(sum((len(numbers) ** 2 - rank) * chosen[number] for rank, number in enumerate(numbers)))
    status, solver, optimal = cpsat.solve(model, Effort(effort.deadline))
    if not optimal:
        return "infeasible" if status == "infeasible" else "unknown", set()
    return status, {number for number in numbers if solver.value(chosen[number])}
