"""Which departure each order takes if routes are ignored: the model of section 3.3.1 of Dragomir (2020), in CP-SAT."""

from collections import defaultdict

from routing.kinds.general.problem import Departure, TimetabledProblem
from routing.kinds.general.reach import Reach
from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.model.scale import Scaler


def assign(problem: TimetabledProblem, effort: Effort) -> dict[str, Departure]:
    """The departures with the least cost of hauls and outsourcing, if each end of an order had its own vehicle."""
    model, reach, riders = cpsat.new_model(), Reach(problem), defaultdict(list)
    orders, departures = [order for order in problem.orders if order.id in problem.ways], problem.departures
    if not orders or not departures:
        return {}
    size = reach.measures.size
    total = sum(size(order.load) for order in orders)
    dearest = 1 + max(departure.cost + departure.unit_cost * total for departure in departures)
    money, loads, costs, takes = Scaler.fitting(dearest), Scaler.fitting(total), [], {}
    for order in orders:
        own = {departure: model.new_bool_var("") for departure in reach.departures(order)}
        model.add_exactly_one([*own.values(), outsourced := model.new_bool_var("")])
        penalty = 2 * dearest if order.penalty is None else min(2 * dearest, order.penalty)
        costs.append(money.nearest(penalty) * outsourced)
        for departure, taken in own.items():
            takes[order.id, departure] = taken
            riders[departure].append((loads.down(size(order.load)), taken))
            costs.append(money.nearest(departure.unit_cost, times=size(order.load)) * taken)
    for departure, aboard in riders.items():
        used = model.new_bool_var("")
        model.add_max_equality(used, [taken for _, taken in aboard])
        model.add(sum(load * taken for load, taken in aboard) <= loads.down(min(departure.capacity, total)) * used)
        costs.append(max(1, money.nearest(departure.cost)) * used)
    model.minimize(sum(costs))
    status, solver, _ = cpsat.solve(model, effort, linearization_level=2)
    return dict(choice for choice, taken in takes.items() if status == "feasible" and solver.value(taken))
