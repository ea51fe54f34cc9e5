"""From 12:00 to 16:00, each minute at a door costs 3."""

from cpsched.rules import Rule, Tariff


class PeakPrice(Rule):
    def constraints(self, operations):
        yield Tariff(operations.select(op=["unload", "reload"]), periods=[("12:00", "16:00")], price=3)


rules = [PeakPrice()]
