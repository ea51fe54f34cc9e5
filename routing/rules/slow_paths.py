"""Divide the rules between the kernel and the tests on finished plans, and say which of them slow the search down."""

from collections.abc import Callable
from typing import NamedTuple

from routing.rules.guides import learn
from routing.rules.operations import condition_of
from routing.rules.primitives import Primitive
from routing.rules.rulebook import Rulebook
from scheduling.cpsat import Effort
from scheduling.model.words import listed

_TRANSFER_OPS = {"unload", "reload", "arrive", "depart"}


class Division(NamedTuple):
    kernel: Rulebook  # with the primitives that the kernel obeys, guides included
    needs_model: bool  # the times of each plan must pass the timing engine
    guided: bool
    about_transfers: bool  # some rule that the kernel does not know is
    notices: list[str]


def divide(rulebook: Rulebook, in_kernel: Callable[[Primitive], bool], effort: Effort | None) -> Division:
    """With an `effort`, guides are learned from the hooks."""
    obeyed, others = ([own for own in rulebook.primitives if in_kernel(own) == fast] for fast in (True, False))
    ops = {condition_of(rulebook.operations, task).spec.op for primitive in others for task in primitive.tasks}
    guides, notices = list[Primitive](), list(map(_outside_the_kernel, dict.fromkeys(own.name for own in others)))
    for number, hook in enumerate(rulebook.hooks):
        lesson = effort and learn(rulebook, hook, effort.share(1 / (len(rulebook.hooks) - number)))
        own = list(filter(in_kernel, lesson.guides)) if lesson else []
        guides, ops = guides + own, ops | (lesson.ops if lesson else set())
        notices.append(_hook(hook.name, own))
    notices += map(_predicate, dict.fromkeys(predicate.name for predicate in rulebook.predicates))
    kernel = rulebook.with_primitives([*obeyed, *guides]) if others or guides else rulebook
    return Division(kernel, bool(others or rulebook.hooks), bool(guides), not ops.isdisjoint(_TRANSFER_OPS), notices)


def _outside_the_kernel(name: str | None) -> str:
    return (
        f"rule {name!r} is tested only on finished plans, which is slow. Rules on stops and transfers are fast at a "
        "cross-dock, in general routing and with swap bodies; those on events, waits and driving, only at a cross-dock "
        "with one fleet and alike doors"
    )


def _hook(name: str, guides: list[Primitive]) -> str:
    start = f"rule {name!r} is raw CP-SAT, which is tested only on finished plans"
    if not guides:
        return f"{start} and slows the search; primitives are far faster"
    sorts = listed(sorted({type(guide).__name__ for guide in guides}))
    return f"{start}. It acts like {sorts}, so the search follows that; written as such, it would be faster still"


def _predicate(name: str) -> str:
    return f"rule {name!r} is plain Python, which slows the search; primitives such as Apart and RouteSum are faster"
