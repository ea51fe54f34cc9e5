"""The parameters of the two-echelon search, each with its reason."""

from dataclasses import dataclass

from routing.search.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # Transfers are hard to move, so cycles start hot.
    hottest: float = 4.0
    cycle_iterations: float = 60.0
    # A smaller fleet has other transfers, so most of the run is left for arranging those.
    eliminate_until: float = 0.4
    elimination_patience: float = 150
