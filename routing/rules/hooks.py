"""Run the `post` methods of rules on the CP-SAT model that times a plan."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from routing.rules.intervals import Intervals
from routing.rules.operations import (
    Operations,
    Placement,
    RuleError,
)
from routing.rules.rule import blaming
from routing.rules.rulebook import Code, Rulebook
from scheduling.model.extras import Hook, Variables


def hooks_for(rulebook: Rulebook, placements: Mapping[str, Placement]) -> list[Hook]:
    return [Hook(code.name, partial(_post, code, rulebook.operations, placements)) for code in rulebook.hooks]


def _post(
    code: Code, operations: Operations, placements: Mapping[str, Placement], model: Any, variables: Variables
) -> None:
    with blaming(code.name):
        had_objective = model.has_objective()
        code.run(model, Intervals(operations, placements, variables))
        if model.has_objective() and not had_objective:
            raise RuleError("it sets an objective, which would not count in the cost; give a time rule a price")
