"""The parameters of the search for rich days, each with its reason."""

from dataclasses import dataclass

from routing.search.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # Here a drive costs what vehicles pay for distance and time, for each stop.
    hottest: float = 1.1
    coldest: float = 0.05
    cycle_iterations: float = 100.0

    # The price of the charge on loads that need skills, in mean costs of a route. It falls with the heat, and is gone
    # at `charge_ends`. A charge on every load, as the classic search has, favours small vehicles.
    charge: float = 2.0
    charge_ends: float = 0.5

    # Time at the doors costs nothing by itself. But where the list schedule is often late it gets a price: for a
    # typical handling, between these many drives. It moves by `price_step`, to keep half of the iterations on time.
    door_prices: tuple[float, float] = (0.001, 30.0)
    price_step: float = 0.3
    # On a day of more requests than this, CP-SAT seldom improves on the kernel's times within a slice.
    small_size: int = 12
