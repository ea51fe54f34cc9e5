"""The two halves of a heavy lift are delivered at the same moment, by different vehicles."""

from cpsched.rules import Apart, Rule, SameStart


class TwoCrewLift(Rule):
    def constraints(self, operations):
        one, other = operations.select(op="deliver", tag="lift")
        yield SameStart([one, other])
        yield Apart([one], [other])


rules = [TwoCrewLift()]
