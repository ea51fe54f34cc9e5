"""One crew works the doors all day, and a second joins it from 06:00 to 11:30."""

from cpsched.rules import Resource, Rule


class CrewByShift(Rule):
    def constraints(self, operations):
        yield Resource(capacity=1, tasks=operations.select(op=["unload", "reload"]), extra=[("06:00", "11:30", 1)])


rules = [CrewByShift()]
