"""The parameters of the cross-dock search, each with its reason."""

from dataclasses import dataclass

from routing.search.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # Here the unit of temperature is the mean distance per stop.
    hottest: float = 0.27
    coldest: float = 0.015
    # With few transfers, both ends of a request move together, in larger steps that need more heat.
    warmer_without_transfers: float = 1.7
    # The size of a day is its number of requests.
    cycle_iterations: float = 100.0
    # Legs hold few stops, so a repair needs several of them to find a different packing.
    most_legs: int = 5

    # Transfers cost no distance but use up slack and door time, so they get a price: per full vehicle
    # load, in mean distances per stop. With limited doors it starts at the second of these and
    # moves between the other two, by `price_step`, to keep the list schedule on time in a `punctual`
    # share of iterations.
    transfer_price: float = 0.15
    first_transfer_price: float = 0.5
    highest_transfer_price: float = 100.0
    price_step: float = 0.3
    punctual: float = 0.5
    # Running late at the doors is allowed, as a way between feasible plans. Lateness as long as the
    # handling of a load costs this much of that load's transfer price.
    lateness_price: float = 0.2
    # The transfer price also keeps out plans that are on time. So from this heat down, lateness gets up
    # to that many times dearer, which lets the transfer price fall.
    strict_from: float = 0.3
    final_strictness: float = 100.0
    # CP-SAT seldom rescues a list schedule that is later than this part of a full load's handling.
    near_miss: float = 0.3

    # With tight loads, one leg too many costs about 1%, and no small move closes one for good. So each
    # leg pays a charge, in mean leg lengths, that falls with the heat and is gone at `charge_ends`. It is
    # concave in the load, so that exchanges gather the room in one leg. With limited doors it is the
    # second of these, since tight packing takes transfers.
    charge: float = 1.5
    scarce_charge: float = 0.75
    charge_ends: float = 0.3

    # Legs are shorter than whole routes, so pools fill sooner and a region takes more of them.
    pooling_heat: float = 0.55
    region: tuple[int, int] = (10, 30)
    group_stops: int = 36
    first_plan_share: float = 1.0
