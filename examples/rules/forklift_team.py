"""One forklift team serves all doors, and takes its lunch from 12:00 to 12:30."""

from cpsched.rules import Resource, Rule


class ForkliftTeam(Rule):
    def constraints(self, operations):
        yield Resource(capacity=1, tasks=operations.select(op=["unload", "reload"]), open=[(0, 720), (750, 1440)])


rules = [ForkliftTeam()]
