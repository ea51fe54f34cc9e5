"""Raw CP-SAT: one inspector watches each delivery of food, and needs 45 minutes to get to the next."""

from cpsched.rules import Rule


class OneInspector(Rule):
    def post(self, model, intervals):
        watched, away = intervals.select(op="deliver", tag="food"), intervals.ticks(45)
        spells = [model.new_interval_var(i.start, i.variable.size_expr() + away, i.end + away, "") for i in watched]
        model.add_no_overlap(spells)


rules = [OneInspector()]
