"""A driver's work is the driving, and 15 minutes a stop. Minutes beyond four hours cost more and more."""

from cpsched.rules import RouteSum, Rule


class BalancedWorkloads(Rule):
    def constraints(self, operations):
        stops = dict.fromkeys(operations.select(op=["pickup", "deliver"]), 15)
        for hours in range(4, 12, 2):
            yield RouteSum(stops, travel=1, max=60 * hours, price=0.5)


rules = [BalancedWorkloads()]
