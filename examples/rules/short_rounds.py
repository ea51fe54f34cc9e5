"""Plain Python: no driver makes more than three deliveries."""


def short_rounds(plan):
    return all(sum(stop.op == "deliver" for stop in route.stops) <= 3 for route in plan.routes)


rules = [short_rounds]
