"""What screening finds: a reason why no plan can serve a request."""

from collections.abc import Iterator
from typing import NamedTuple

from scheduling.model.verdict import Finding, Verdict

_LEAD = "cannot be served: "


class Obstacle(NamedTuple):
    kind: str  # of the finding
    cause: str
    amount: float | None = None

    def proof(self, request: str, noun: str = "request", tasks: tuple[str, ...] = ()) -> Finding:
        return Finding(self.kind, request, tasks, f"{noun} {request} {_LEAD}{self.cause}", self.amount)


def reasons_of(verdict: Verdict) -> Iterator[Finding]:
    """An infeasible verdict on the only plan that there is, as the reasons of a result."""
    yield from verdict.violations
    if verdict.conflict:
        yield from (Finding("conflict", None, (), verdict.summary.removesuffix(".")), *verdict.conflict)
    yield from (Finding("repair", None, (), f"a way out: {repair.message}") for repair in verdict.repairs)


def cause_of(proof: Finding) -> str:
    """The cause of the obstacle that a proof was made from; empty for any other proof."""
    return proof.message.partition(_LEAD)[2]
