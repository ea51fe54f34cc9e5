"""Floor loading against brute force, and each of its methods by itself."""

import json
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

import cpsched
from cpsched import Floor, FloorLoad, Item, Position
from scheduling.cpsat import Effort
from scheduling.loading import bounds, geometry, model
from scheduling.loading.floor import problem_of
from scheduling.loading.grid import grid_for
from tests.conftest import INSTANCES
from tests.scheduling.loading.brute import least_handling

CASES = [(seed, order) for seed in range(25) for order in ("ignored", "required", "priced")]


def tiny(seed, order):
    random, boxes = Random(seed), []
    while sum(a * b for a, b, *_ in boxes) < 15:
        boxes.append((random.randint(1, 4), random.randint(1, 3), random.randint(1, 4), random.randint(1, 9)))
    boxes = tuple(sorted(boxes, key=lambda box: -box[0] * box[1])[:5])
    items = [Item(a, b, stop=stop, handling=handling) for a, b, stop, handling in boxes]
    return FloorLoad(Floor(5, 4), items, rotate=seed % 3 == 0, order=order), boxes


@pytest.mark.parametrize(("seed", "order"), CASES)
def test_answers_costs_and_blame_match_brute_force(seed, order):
    load, boxes = tiny(seed, order)
    least, packing = least_handling(5, 4, boxes, load.rotate, order), cpsched.pack(load)
    assert (packing.status, packing.handling, packing.minimal) == (
        "infeasible" if least is None else "feasible",
        least or 0,
        True,
    )
    if least is None:
        parts = (part for size in range(1, 6) for part in combinations(boxes, size))
        smallest = next(part for part in parts if least_handling(5, 4, part, load.rotate, order) is None)
        assert len(packing.blame) == len(smallest)
        assert least_handling(5, 4, tuple(boxes[int(name) - 1] for name in packing.blame), load.rotate, order) is None


@pytest.mark.parametrize(("seed", "order"), CASES[:45])
def test_the_model_decides_alone_and_no_bound_refutes_what_fits(seed, order):
    load, boxes = tiny(seed, order)
    problem, fits = problem_of(load), least_handling(5, 4, boxes, load.rotate, order) is not None
    load = grid_for(problem).in_cells(problem)
    assert (model.solve(load, Effort.of(10))[0] == "feasible") == fits
    assert not (fits and (bounds.refutes(load) or any(model.refutes_along(load, a, Effort.of(10)) for a in (0, 1))))


@pytest.mark.parametrize("seed", range(40))
def test_no_bound_refutes_a_floor_that_was_cut_into_its_items(seed):
    random = Random(seed)
    pieces = [floor := (random.randint(8, 30), random.randint(8, 30))]
    for _ in range(8):
        piece, axis = pieces.pop(random.randrange(len(pieces))), random.randrange(2)
        cut = random.randint(1, piece[axis])
        pieces += [(size, piece[1]) if axis == 0 else (piece[0], size) for size in (cut, piece[axis] - cut) if size]
    problem = problem_of(FloorLoad(Floor(*floor), [Item(*piece) for piece in pieces], rotate=seed % 2 == 0))
    assert not bounds.refutes(grid_for(problem).in_cells(problem))


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (Position("b", 1, 0, 2, 1), "items a and b overlap"),
        (Position("b", 4, 1, 2, 1), "item b reaches beyond the floor"),
        (Position("b", 0, 1, 1, 2), "item b measures 2 by 1, and may not be turned"),
        (Position("b", 2, 0.5, 2, 1), "item b is in the way at stop 1"),
        (Position("c", 2, 2, 2, 1), "item b has no position"),
    ],
)
def test_the_verifier_names_each_fault(second, message):
    load = FloorLoad(Floor(5, 4), [Item(2, 1, id="a"), Item(2, 1, id="b", stop=2)], order="required")
    assert geometry.faults(problem_of(load), [Position("a", 0, 0, 2, 1), second])[0].message == message


@pytest.mark.parametrize(
    ("width", "status"), [(0.8, "feasible"), (0.801, "infeasible"), (0.8 + 1e-4 / 3**0.5, "infeasible")]
)
def test_decimals_are_exact(width, status):
    assert cpsched.pack(FloorLoad(Floor(13.2, 2.4), [Item(1.2, width, count=33)]), explain=False).status == status


def test_without_time_a_hard_floor_is_unknown_and_an_empty_one_fits(data):
    load = cpsched.read(data / "benchmarks/opp-clautiaux/instances/E00X23.json")
    assert cpsched.pack(load, time_limit=0).status == "unknown"
    assert cpsched.pack(replace(load, items=[])).status == "feasible"


@pytest.mark.parametrize("name", ["E00N15", "E02F17", "E03N10", "E04F15", "E05N15"])
def test_published_answers(data, name):
    packing = cpsched.pack(cpsched.read(data / f"benchmarks/opp-clautiaux/instances/{name}.json"), explain=False)
    assert packing.status == ("feasible" if "F" in name else "infeasible")


def test_the_command_gives_statuses_json_and_a_drawing(cli, tmp_path):
    status, out, _ = cli("pack", INSTANCES / "mixed-pallets.json", "--json", "--report", tmp_path / "load.html")
    assert (status, json.loads(out)["status"]) == (0, "feasible")
    assert "<svg" in (tmp_path / "load.html").read_text()
    hostile = FloorLoad(Floor(4, 4), [Item(3, 3, id="<b>"), Item(2, 2, id="$x^$"), Item(1, 1)])
    cpsched.write(hostile, tmp_path / "tight.json")
    status, out, _ = cli("pack", tmp_path / "tight.json", "--report", tmp_path / "load.html")
    assert (status, out.splitlines()[0]) == (
        1,
        "Infeasible: Items <b> and $x^$ do not fit together on a floor of 4 by 4.",
    )
    assert "item &lt;b&gt;" in (tmp_path / "load.html").read_text()
    assert "holds a problem, but a load belongs here" in cli("pack", INSTANCES / "parts-hub.json")[2]
