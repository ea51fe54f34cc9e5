"""Each rule of tyre loading, and shipments that are known to fit."""

import math
from dataclasses import replace

import pytest

import cpsched
from cpsched import Shape, Tyre, TyreLoad
from cpsched.generators.tyres import generate
from scheduling.loading.tyres.verify import faults

SIZES = {"big": (140, 50), "mid": (100, 40), "thin": (100, 20), "less": (85, 30), "small": (70, 30)}
NEXT = 70 + math.sqrt(140**2 - 100**2)  # of a second big stack, at the other wall


def kinds_of(*shapes, **changes):
    """Each shape is a kind, its tyres in one text, and its centre."""
    shapes = [Shape(kind, names.split(), x, y) for kind, names, x, y in shapes]
    names = [name for shape in shapes for name in shape.tyres]
    tyres = [Tyre(name, *SIZES[name], names.count(name)) for name in set(names)]
    limits = {"clearance": 10, "max_step": 20, "max_taper": 25, "alternate_from": 130, "tail_from": 40}
    return [
        fault.kind for fault in faults(TyreLoad(tyres, length=600, width=240, height=200, **limits | changes), shapes)
    ]


def test_a_load_with_every_shape_is_accepted():
    stacks = ("stack", "big big", 70, 70), ("stack", "big", NEXT, 170)
    sides = ("side", "thin", 50, 230), ("side", "thin", NEXT + math.sqrt(70**2 - 50**2) + 50, 230)
    assert kinds_of(*stacks, *sides, ("tail", "mid", 580, 50), ("tail", "mid", 540, 50)) == []


@pytest.mark.parametrize(
    ("shapes", "kind"),
    [
        ([("stack", "less mid", 42.5, 42.5)], "stack"),
        ([("stack", "thin mid", 50, 50)], "stack"),
        ([("stack", "big mid", 70, 70)], "stack"),
        ([("stack", "mid less small", 50, 50)], "stack"),
        ([("stack", "big big big big", 70, 70)], "stack"),
        ([("stack", "mid", 50, 60)], "contact"),
        ([("stack", "mid", 550, 50)], "contact"),
        ([("side", "mid", 50, 20), ("stack", "mid", 50, 90)], "contact"),
        ([("stack", "mid", 50, 50), ("stack", "mid", 50, 140)], "overlap"),
        ([("stack", "mid", 50, 200)], "container"),
        ([("stack", "mid", 50, 50), ("stack", "mid mid", 150, 50)], "escape"),
        ([("stack", "big", 70, 70), ("stack", "big", 210, 70)], "alternation"),
        ([("side", "mid", 50, 100)], "contact"),
        ([("side", "mid", 80, 20)], "contact"),
        ([("tail", "mid", 500, 50)], "contact"),
        ([("tail", "mid", 580, 100)], "contact"),
        ([("tail", "thin", 590, 50)], "tail"),
    ],
)
def test_each_rule_is_verified(shapes, kind):
    assert set(kinds_of(*shapes)) == {kind}


def test_a_top_tyre_is_held_by_half_its_width_or_by_the_ceiling():
    ahead = ("stack", "mid mid mid mid", 50, 50)
    assert kinds_of(ahead, ("stack", "mid mid mid mid thin", 150, 50)) == ["escape"]
    assert kinds_of(("stack", "mid mid mid thin", 50, 50), ("stack", "mid mid mid mid", 150, 50)) == []
    assert (
        kinds_of(("stack", "mid mid mid mid thin", 50, 50), ("stack", "mid mid mid mid mid", 150, 50), clearance=0)
        == []
    )


@pytest.mark.parametrize(("tyres", "seed"), [(1, 0), (40, 0), (53, 1)])
def test_a_generated_shipment_has_its_witness_and_is_loaded(tyres, seed):
    load, witness = generate(tyres, seed)
    packing = cpsched.pack(load)
    assert sum(tyre.count for tyre in load.tyres) == tyres
    assert (packing.status, faults(load, witness), faults(load, packing.positions)) == ("feasible", [], [])
    assert [fault.kind for fault in faults(load, witness[1:])] == ["count"]


def test_failure_is_unknown_unless_a_bound_proves_more(cli, tmp_path):
    two = TyreLoad([Tyre("a", 100, 150, 2)], length=160, width=160, height=160, max_step=0, max_taper=0)
    assert cpsched.pack(two, time_limit=0.3).status == "unknown"
    assert cpsched.pack(replace(two, tyres=[Tyre("a", 100, 150, 4)])).status == "infeasible"
    assert cpsched.pack(replace(two, tyres=[Tyre("a", 170, 20)])).blame == ("a",)
    cpsched.write(two, tmp_path / "two.json")
    assert cli("pack", tmp_path / "two.json", "--time-limit", 0.1, "--report", tmp_path / "two.svg")[0] == 3
