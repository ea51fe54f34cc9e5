"""The parameters of the two-echelon search, each with its reason."""

from dataclasses import dataclass

from routing.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # Transfers are hard to move, so cycles start hot.
    hottest: float = 2.0
    cycle_iterations: float = 60.0
    # A try at one vehicle fewer starts afresh after this many slices.
    squeeze_patience: int = 150
