"""How much input is too much. Each limit is far above real use, and is tested before the work that it guards."""

from cpsched import machine
from cpsched.errors import InputError

FILE_BYTES = 256 * 2**20  # also of a workbook once unpacked
NESTING = 32
REQUESTS = 100_000
COLUMNS = 20_000
CELLS = 30_000_000

_BYTES_PER_ROAD = 48  # the search's matrices, and the temporaries that build them


def require_count(source: object, count: int, what: str = "requests") -> None:
    if count > REQUESTS:
        raise InputError(f"{source}: has more than {REQUESTS:,} {what}, which is the most that cpsched reads")


def require_memory(requests: int) -> None:
    """The search keeps the road between every two stops."""
    needed = _BYTES_PER_ROAD * (2 * requests) ** 2
    if needed > (usable := machine.memory()):
        raise InputError(
            f"solving {requests:,} requests takes about {needed / 2**30:,.1f} GB of memory, "
            f"but only {usable / 2**30:,.1f} can be used here; split the day into regions"
        )
