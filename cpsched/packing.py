"""Does it fit?"""

from cpsched.arguments import cores, require_seconds
from cpsched.errors import InputError
from scheduling.cpsat import Effort
from scheduling.loading.bestfit import preload
from scheduling.loading.floor import FloorLoad, problem_of
from scheduling.loading.pack import pack_floor
from scheduling.loading.packing import Packing
from scheduling.loading.tyres.pack import pack_tyres
from scheduling.loading.tyres.shipment import TyreLoad


def pack(load: FloorLoad | TyreLoad, *, time_limit: float = 30.0, explain: bool = True) -> Packing:
    """Find verified positions for items on a floor or for tyres in a container, or prove that there are none.

    Parameters
    ----------
    time_limit
        Seconds, not counting the first run's compilation.
    explain
        False blames all items, instead of looking for the fewest that do not fit.
    """
    require_seconds(time_limit)
    if isinstance(load, TyreLoad):
        return pack_tyres(load, Effort.of(time_limit, cores()))
    if not isinstance(load, FloorLoad):
        raise InputError(f"expected a floor load or a tyre load, not {type(load).__name__}")
    preload()
    return pack_floor(problem_of(load), Effort.of(time_limit, cores()), explain)
