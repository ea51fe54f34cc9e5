"""A door is washed for 20 minutes between hazardous goods and food, and swept for 5 the other way round."""

from cpsched.rules import Gap, Rule


class Changeover(Rule):
    def constraints(self, operations):
        hazardous, food = (operations.select(op=["unload", "reload"], tag=tag) for tag in ("hazardous", "food"))
        yield Gap(hazardous, food, min=20, back=5, same_door=True)


rules = [Changeover()]
