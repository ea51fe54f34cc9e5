"""One crane unloads the heavy lifts, so their deliveries are at least an hour apart, in either order."""

from cpsched.rules import Gap, Rule


class AnHourApart(Rule):
    def constraints(self, operations):
        yield Gap(operations.select(op="deliver", tag="lift"), min=60)


rules = [AnHourApart()]
