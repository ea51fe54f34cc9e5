"""Groups of a rich day for the OR-Tools layer."""

from collections.abc import Iterator

from routing.kinds.crossdock.search.rich.tables import Solution, Tables
from routing.kinds.crossdock.search.rich.workspace import RichWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.reoptimisation import GroupReoptimiser
from scheduling.cpsat import Effort


class Reoptimiser(GroupReoptimiser[Solution, RichWorkspace, Tables]):
    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterator[Solution]:
        return iter(())
