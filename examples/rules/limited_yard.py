"""The yard holds two trucks, each from reaching the dock until it leaves. Others wait on the road."""

from cpsched.rules import Hold, Rule


class LimitedYard(Rule):
    def constraints(self, operations):
        yield Hold(operations.select(op="arrive"), operations.select(op="depart"), capacity=2)


rules = [LimitedYard()]
