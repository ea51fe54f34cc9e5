"""The dock floor holds 8 pallets. A load takes up room from the end of its unloading until its reloading ends."""

from cpsched.rules import Rule, Stock


class FloorSpace(Rule):
    def constraints(self, operations):
        arriving = {unload: unload.load for unload in operations.select(op="unload")}
        leaving = {reload: reload.load for reload in operations.select(op="reload")}
        yield Stock(capacity=8, fills=arriving, empties=leaving, fill_at="end", empty_at="end")


rules = [FloorSpace()]
