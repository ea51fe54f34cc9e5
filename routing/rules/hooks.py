"""Run the `post` methods of rules on the CP-SAT model that times a plan."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

from routing.rules.intervals import Intervals, PlanView
from routing.rules.operations import Placement, RuleError
from routing.rules.rule import attributed_to
from routing.rules.rulebook import Callback, Detail, Rulebook
from scheduling.model.extras import Hook, Variables
from scheduling.model.schedule import Route


class MissingDetail(BaseException):
    """A hook looked at what the plan's schedule does not spell out. The rulebook now asks for it: verify again."""


def hooks_for(
    rulebook: Rulebook, placements: Mapping[str, Placement], routes: Sequence[Route], details: Collection[Detail]
) -> list[Hook]:
    """For a schedule with these `routes` and `details`."""

    def require(detail: Detail) -> None:
        if detail not in details:
            rulebook.details.add(detail)
            raise MissingDetail

    def post(hook: Callback, model: Any, variables: Variables) -> None:
        with attributed_to(hook.name):
            had_objective = model.has_objective()
            hook.run(model, Intervals(rulebook.operations, placements, variables, PlanView(hook.name, routes, require)))
            if model.has_objective() and not had_objective:
                raise RuleError("it sets an objective, which would not count in the cost; use intervals.add_cost")

    return [Hook(hook.name, partial(post, hook)) for hook in rulebook.hooks]
