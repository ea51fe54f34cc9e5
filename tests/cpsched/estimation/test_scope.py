"""An estimate refuses what it cannot allow for."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import InputError
from tests.conftest import INSTANCES
from tests.routing.kinds.general.tiny_days import FIELDS, tiny_day
from tests.routing.kinds.longhaul.test_day_fields import problem_of


@pytest.mark.parametrize("field", FIELDS)
def test_a_field_of_a_general_problem_is_refused_by_name(field):
    with pytest.raises(InputError, match=f"cannot allow for .*{field.removesuffix('s')}"):
        cpsched.estimate(tiny_day([field], 0))


def test_long_hauls_are_refused_alike():
    with pytest.raises(InputError, match="order 'flour', which is given by measure"):
        cpsched.estimate(problem_of())


def test_a_rich_cross_dock_is_refused():
    problem = cpsched.read(INSTANCES / "regional-dock.json")
    with pytest.raises(InputError, match="unload_all"):
        cpsched.estimate(replace(problem, dock=replace(problem.dock, unload_all=True)))
