"""Each truck takes the one charger for 10 minutes as it reaches the dock, and may use a door meanwhile."""

from cpsched.rules import Resource, Rule, Select, TimeLag


class SharedCharger(Rule):
    def constraints(self, operations):
        yield Resource(capacity=1, tasks=operations.select(op="arrive"), changeover=10)
        yield TimeLag(Select("arrive"), Select("depart"), min=10, per="request")


rules = [SharedCharger()]
