"""Trucks are unloaded in the order in which they arrive, and none dawdles on its way to the dock."""

from cpsched.rules import Rule, SameOrder, Select, Wait


class FirstComeFirstServed(Rule):
    def constraints(self, operations):
        yield SameOrder(operations.pairs(Select("arrive"), Select("unload")))
        yield Wait(operations.select(op="arrive"), max=0)


rules = [FirstComeFirstServed()]
