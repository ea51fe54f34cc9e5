"""What screening finds: a reason why no plan can serve a request."""

from typing import NamedTuple

from scheduling.model.verdict import Finding

_LEAD = "cannot be served: "


class Obstacle(NamedTuple):
    kind: str  # of the finding
    cause: str
    amount: float | None = None

    def proof(self, request: str, noun: str = "request", tasks: tuple[str, ...] = ()) -> Finding:
        return Finding(self.kind, request, tasks, f"{noun} {request} {_LEAD}{self.cause}", self.amount)


def cause_of(proof: Finding) -> str:
    """The cause of the obstacle that a proof was made from; empty for any other proof."""
    return proof.message.partition(_LEAD)[2]
