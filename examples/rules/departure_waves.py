"""Trucks leave the dock in waves: the gate opens for the first 15 minutes of each hour."""

from cpsched.rules import Resource, Rule


class DepartureWaves(Rule):
    def constraints(self, operations):
        yield Resource(tasks=operations.select(op="depart"), open=[(60 * hour, 60 * hour + 15) for hour in range(24)])


rules = [DepartureWaves()]
