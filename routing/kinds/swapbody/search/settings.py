"""The parameters of the swap-body search, each with its reason."""

from dataclasses import dataclass

from routing.search.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # The cost of a drive, in mean roads: vessels mostly take the short ones.
    drive: float = 0.4
    hottest: float = 1.8
    coldest: float = 0.03
    cycle_iterations: float = 100.0
    most_legs: int = 2
    retries: int = 12
    group_stops: int = 24
    # The stops that an iteration takes out, on average; the last call is taken whole.
    removals: float = 12.0
    # Ties between positions are broken by these, in mean drives for the length of a typical window: filling
    # a whole body for that long, and putting the next stop off by that much.
    holding_price: float = 0.5
    delay_price: float = 0.25
    # Couplings that cost nothing would otherwise pile up, and each pins a call down. In mean drives.
    coupling_price: float = 0.008
    # With users' rules, this share of the iterations tests each insertion against them.
    rule_test_share: float = 0.25
    # The calls, of all its tows together, that CP-SAT may move at a time.
    freed_calls: int = 10
