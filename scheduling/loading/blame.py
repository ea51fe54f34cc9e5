"""The fewest items that do not fit together."""

from collections.abc import Collection, Sequence

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.loading.decide import decide, quickly
from scheduling.loading.floor import Puzzle
from scheduling.loading.grid import Grid
from scheduling.model.verdict import Status

_FEW_BATCHES = 3


def blame(puzzle: Puzzle, grid: Grid, effort: Effort) -> tuple[tuple[str, ...], bool]:
    """Some items of a `puzzle` that is known not to fit, and whether it is proven that no fewer will do."""
    puzzle = puzzle._replace(order="ignored") if puzzle.order == "priced" else puzzle
    everything = sorted(range(len(puzzle.pieces)), key=lambda n: puzzle.pieces[n].length * puzzle.pieces[n].width)

    def part(numbers: Collection[int]) -> Puzzle:
        return puzzle._replace(pieces=tuple(puzzle.pieces[number] for number in sorted(numbers)))

    def status(numbers: Collection[int], share: float) -> Status:
        return decide(part(numbers), grid, effort.share(share), _FEW_BATCHES).status if effort.left > 0 else "unknown"

    guilty, fitting = set(everything), list[set[int]]()
    for number in everything:
        answer = status(guilty - {number}, 0.2)
        fitting += [guilty - {number}] * (answer == "feasible")
        guilty -= {number} if answer == "infeasible" else set()

    # Any smaller set to blame lies within none that is known to fit.
    found, suspects = _fewest_outside(fitting, everything, len(guilty) - 1, effort)
    while found == "feasible" and (answer := status(suspects, 1.0)) != "unknown":
        if answer == "infeasible":
            guilty, found = suspects, "infeasible"
            break
        for number in (number for number in everything if number not in suspects and effort.left > 0):
            suspects |= {number} if quickly(part({*suspects, number}), grid, effort, 1).status == "feasible" else set()
        fitting.append(suspects)
        found, suspects = _fewest_outside(fitting, everything, len(guilty) - 1, effort)
    return tuple(piece.name for piece in part(guilty).pieces), found == "infeasible"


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
