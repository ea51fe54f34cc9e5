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
from routing.rules.rule import attributed_to
from routing.rules.rulebook import Callback, Rulebook
from scheduling.model.extras import Hook, Variables


def hooks_for(rulebook: Rulebook, placements: Mapping[str, Placement]) -> list[Hook]:
    return [Hook(hook.name, partial(_post, hook, rulebook.operations, placements)) for hook in rulebook.hooks]


def _post(
    hook: Callback, operations: Operations, placements: Mapping[str, Placement], model: Any, variables: Variables
) -> None:
    with attributed_to(hook.name):
        had_objective = model.has_objective()
        hook.run(model, Intervals(operations, placements, variables))
        if model.has_objective() and not had_objective:
            raise RuleError("it sets an objective, which would not count in the cost; give a time rule a price")
