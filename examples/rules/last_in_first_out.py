"""Plain Python: of the loads that stay aboard at the dock, the last to be picked up is the first to be delivered."""


def last_in_first_out(plan):
    for route in plan.routes:
        picked, dropped = ([stop.request for stop in route.stops if stop.op == op] for op in ("pickup", "deliver"))
        if [load for load in picked if load in dropped] != [load for load in reversed(dropped) if load in picked]:
            return False
    return True


rules = [last_in_first_out]
