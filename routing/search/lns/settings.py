"""The search parameters that every kind has. A kind adds its own, and says why where it differs."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class SearchSettings:
    # Temperatures, in mean costs of a drive, so that they fit any unit.
    hottest: float = 2.0
    coldest: float = 0.05
    # A cycle of more than this times the squared size of the problem gains less than a new one.
    cycle_iterations: float = 15.0
    # The last cycles refine the best plan, from this heat down.
    closing_heat: float = 0.45
    # Strings are cut from one to this many routes.
    most_legs: int = 4
    # Overlooking a few positions varies repairs that would otherwise be the same.
    blink: float = 0.01
    # Insertion does not see every rule, door or later need, so in this share of the iterations it overlooks many.
    high_blink_share: float = 0.05
    high_blink: float = 0.3
    # Of the requests that are left out, an iteration tries this many, so that its length stays bounded.
    retries: int = 24
    # The price of leaving a required request out has doubled after this many iterations.
    patience: float = 300.0
    # For a partial plan: from this heat down, absences stop growing, so that the routes can be tidied.
    settling_heat: float = 0.7
    # With no vehicle to spare, few moves lead from one complete plan to another. So a request may then stay
    # out for a while, at first at this many mean drives.
    absence_price: float = 5.0
    # The part of the run in which some of the time goes to emptying a vehicle, where vehicles are dear.
    eliminate_until: float = 0.6
    # A try at one vehicle fewer starts afresh after this many slices.
    elimination_patience: float = math.inf
    # Breaking users' rules by the time of a mean drive first costs this many mean drives. The price then adapts.
    lateness_price: float = 1.0

    # Routes from hot plans swell the pool without improving its covers.
    pooling_heat: float = 0.6
    pool_size: int = 20_000
    # The fewest and the most columns that set partitioning replaces at a time.
    region: tuple[int, int] = (8, 30)
    # The stops that the OR-Tools layer gets at a time: it slows down quickly with more.
    group_stops: int = 40
    # Its part of the time that the loop allows for a first plan: the kernel places whatever is left much sooner.
    first_plan_share: float = 0.1
    # The most that it gets of the search's time; and the length of its slices when it is the only operator.
    routing_share: float = 0.03
    routing_seconds: float = 0.15

    def temperature(self, heat: float) -> float:
        """In mean drives, for a `heat` from 1 (hottest) to 0 (coldest)."""
        return self.coldest * (self.hottest / self.coldest) ** heat
