"""The parameters of the general search, each with its reason."""

from dataclasses import dataclass

from routing.search.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # Trying a shipment with a transfer takes three times as long as inserting it directly.
    transfer_rate: float = 0.4
    # Among a handful of shipments, a web of transfers lies far from every plan without it. So with up to this
    # many, two cycles in three diversify: hotter throughout, with more transfers and more overlooked positions.
    small_size: int = 6
    diverse_heat: tuple[float, float] = (1.0, 1.35)
    diverse_transfer_rate: float = 0.9
    diverse_high_blink_share: float = 0.3
    # Stops that are planned at random seldom suit a long route, so beyond a handful of orders the rate falls.
    forcing_rate: float = 0.5
