"""The parameters of the location search, each with its reason."""

from dataclasses import dataclass

from routing.search.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # A drive is a van's, with its share of the van's fixed cost.
    coldest: float = 0.03
    cycle_iterations: float = 40.0
    # A trial of other satellites lasts this many iterations for each customer, and starts at this heat.
    trial_iterations: int = 40
    trial_heat: float = 0.75
    # The cheapest positions of a customer that are tried against the loading check.
    packed_options: int = 6
    # Under the lazy strategy, the share of a truck's floor and of a van's that may be covered (Gandra et al., 2021).
    lazy_fills: tuple[float, float] = (0.8, 0.7)
