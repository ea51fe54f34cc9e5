"""What a Python user is told about a wrong value or a wrong name."""

import dataclasses

import pytest
from pydantic import ValidationError

import cpsched
from cpsched import Floor, FloorLoad, Item, Lag, Packing, Result, Route, Schedule, Task, Verdict
from scheduling.model.records import suggestion

PUBLIC = [getattr(module, name) for module in (cpsched, cpsched.rules) for name in module.__all__]
RECORDS = [cls for cls in dict.fromkeys(PUBLIC) if hasattr(cls, "__pydantic_fields__") and cls.__match_args__]


@pytest.mark.parametrize("cls", RECORDS)
def test_a_bad_positional_argument_is_blamed_by_name(cls):
    with pytest.raises(ValidationError) as error:
        cls(*[object()] * len(cls.__match_args__))
    assert all(isinstance(fault["loc"][0], str) for fault in error.value.errors())


def test_positional_arguments_keep_their_meaning():
    with pytest.raises(ValueError, match=r"for Task\nduration\n"):
        Task("a", -1)
    with pytest.raises(ValueError, match="only id, duration may be given by position"):
        Task("a", 1, 5)
    with pytest.raises(ValueError, match="multiple values"):
        Task("a", 1, duration=2)
    assert Route("van", (name for name in "ab")).tasks == ("a", "b")
    assert dataclasses.replace(Lag("a", "b"), min=1) == Lag(first="a", then="b", min=1)


@pytest.mark.parametrize("cls", [Verdict, Result, Packing])
def test_only_a_feasible_answer_is_true(cls):
    assert [bool(cls(status=status)) for status in ("feasible", "infeasible", "unknown")] == [True, False, False]


def test_an_answer_can_be_tested_with_if():
    assert not cpsched.check(Schedule([Task("a", latest=1, start=2)]))
    assert not cpsched.pack(FloorLoad(Floor(2, 2), [Item(3, 1)]))


@pytest.mark.parametrize(
    "pair",
    [
        *("capacty capacity", "cpacity capacity", "apacity capacity", "Latest latest", "lattest latest", "form from"),
        *("vehical vehicle", "maxDuration max_duration", "fixed-cost fixed_cost", "skill skills", "long lon"),
        *("laod load", "earlist earliest", "penality penalty", "DEMANDS_SECTION DEMAND_SECTION", "mxa max"),
    ],
)
def test_a_misspelling_is_corrected(pair):
    word, known = pair.split()
    assert suggestion(word, [known, "name"]) == f"; did you mean {known!r}?"


@pytest.mark.parametrize(
    "pair",
    [
        *("max_distance max_duration", "max_stops max_restocks", "max_stop max_step", "time_cost fixed_cost"),
        *("min max", "minimum maximum", "min_duration max_duration", "earliest latest", "unload reload", "load unload"),
        *("lat lon", "late lat", "z x", "weight height", "size site", "toll tool", "day days", "inbound outbound"),
        *("rest restock", "speed_factor speed", "door_skills skills", "attach_time detach_time", "model mode"),
        *("alt lat", "type tyre"),
    ],
)
def test_a_key_with_another_meaning_is_never_proposed(pair):
    word, known = pair.split()
    assert not suggestion(word, [known])


def test_nothing_is_proposed_where_two_names_are_as_near():
    assert not suggestion("truck 3", ["truck 1", "truck 2"])
