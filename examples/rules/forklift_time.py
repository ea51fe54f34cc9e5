"""A forklift takes 10 minutes to move a load across the dock, and 4 more for each door that it passes."""

from cpsched.rules import DoorLag, Rule, Select


class ForkliftTime(Rule):
    def constraints(self, operations):
        row = list(enumerate(operations.doors))
        times = {origin: {door: 10 + 4 * abs(there - here) for there, door in row} for here, origin in row}
        yield DoorLag(operations.pairs(Select("unload"), Select("reload")), times)


rules = [ForkliftTime()]
