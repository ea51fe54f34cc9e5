"""The moments at which a load must be stowed: whenever its vehicle has taken on all that it will before a delivery."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from routing.model.itinerary import Halt

_LOADING = ("pickup", "reload")


class Peak(NamedTuple):
    task: str  # after which it is aboard
    aboard: tuple[str, ...]  # requests
    run: tuple[str, ...]  # those that are delivered, in this order, before the load is stowed again


def peaks(halts: Sequence[Halt], bulky: Container[str]) -> Iterator[Peak]:
    """Only `bulky` requests count."""
    steps = [(halt, own) for halt in halts if (own := [o for o in halt.orders if o in bulky]) or not halt.orders]
    steps = [(halt, own) for halt, own in steps if own or halt.op in ("restock", "arrive")]
    stocked, backhauls = _depot_loads(steps)
    aboard, run, fresh, since = stocked.pop(0), list[str](), True, halts[0].task if halts else ""
    for halt, own in (*steps, (Halt("", "end", None, 0.0), [])):
        if halt.op == "deliver":
            run += own
            continue
        if run or (fresh and halt.op not in _LOADING):
            yield from [Peak(since, tuple(aboard), tuple(run))] * bool(aboard)
            aboard, run, fresh = [request for request in aboard if request not in run], [], False
        if halt.op in _LOADING:
            aboard, fresh = aboard + own, True
        elif halt.op == "restock":
            aboard, fresh = [request for request in aboard if request not in backhauls] + stocked.pop(0), True
        else:
            aboard = [request for request in aboard if request not in own]
        since = halt.task


def _depot_loads(steps: list[tuple[Halt, list[str]]]) -> tuple[list[list[str]], set[str]]:
    """What is loaded at the start and at each restock, and what is picked up for a depot."""
    stocked, carried = [list[str]()], set[str]()
    for halt, own in steps:
        if halt.op == "restock":
            stocked.append([])
        elif halt.op in _LOADING:
            carried |= set(own)
        else:
            stocked[-1] += [request for request in own if request not in carried]
            carried -= set(own)
    return stocked, carried
