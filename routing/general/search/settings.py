"""The parameters of the general search, each with its reason."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # Temperatures, in mean costs of a drive, so that they fit any unit.
    hottest: float = 2.0
    coldest: float = 0.05
    # A cycle of more than this times the squared number of stops gains less than a new one.
    cycle_iterations: float = 15.0
    # Strings are cut from one to this many routes.
    most_legs: int = 4
    # Overlooking a few positions varies repairs that would otherwise be the same.
    blink: float = 0.01
    # Insertion does not see every rule, nor what a request's later stretches need, so now and then it overlooks many.
    reckless: float = 0.05
    reckless_blink: float = 0.3
    # Trying a shipment in relay takes three times as long as inserting it directly.
    transfer_rate: float = 0.4
    # Among a handful of shipments, a web of transfers lies far from every plan without it. So with up to this
    # many, two cycles in three run wild: hotter throughout, with more relays and more overlooked positions.
    handful: int = 6
    wild_heat: tuple[float, float] = (1.0, 1.35)
    wild_transfer_rate: float = 0.9
    wild_reckless: float = 0.3
    # Of the orders that are left out, an iteration tries this many, so that its length stays bounded.
    retries: int = 24
    # Breaking users' rules by the time of a mean drive first costs this many mean drives. The price then adapts.
    lateness_price: float = 1.0

    # With no vehicle to spare, few moves lead from one complete plan to another. So an order may then stay
    # out for a while, at first at this many mean drives, and at twice that after `patience` iterations.
    absence_price: float = 5.0
    patience: float = 300.0
    # For a partial plan: from this heat down, absences stop growing, so that the routes can be tidied.
    settling_heat: float = 0.7

    # The part of the run in which some of the time goes to emptying a vehicle, where vehicles are dear.
    squeeze_until: float = 0.6
    # Routes from hot plans swell the pool without improving its covers.
    harvest_heat: float = 0.6
    pool_size: int = 20_000
    # The fewest and the most routes that set partitioning replaces at a time.
    region: tuple[int, int] = (8, 30)
    # The stops that the OR-Tools layer gets at a time: it slows down quickly with more.
    group_stops: int = 40
