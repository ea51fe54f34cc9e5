"""Chilled goods may wait at most 30 minutes on the dock."""

from cpsched.rules import Lag, Rule, Select


class ColdChain(Rule):
    def constraints(self, operations):
        for unload, reload in operations.pairs(Select("unload", tag="chilled"), Select("reload")):
            yield Lag(unload, reload, max=30, anchor="end")


rules = [ColdChain()]
