"""Hazardous loads and food are never at the doors together."""

from cpsched.rules import Disjoint, Rule


class HazardAndFood(Rule):
    def constraints(self, operations):
        hazardous, food = (operations.select(op=["unload", "reload"], tag=tag) for tag in ("hazardous", "food"))
        yield Disjoint(hazardous, food)


rules = [HazardAndFood()]
