"""One escort goes with a truck that has heavy lifts, from the dock until the last of them is delivered."""

from cpsched.rules import Hold, Rule


class Escort(Rule):
    def constraints(self, operations):
        yield Hold(operations.select(op="depart", tag="lift"), operations.select(op="deliver", tag="lift"), capacity=1)


rules = [Escort()]
