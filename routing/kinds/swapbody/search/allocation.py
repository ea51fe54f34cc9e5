"""A fresh set of the kernel's arrays."""

import numpy as np

from routing.kinds.swapbody.operations import MOST_STAYS
from routing.kinds.swapbody.search.kernel import arrays
from routing.kinds.swapbody.search.kernel.anneal import INSERTIONS
from routing.kinds.swapbody.search.kernel.ruin import REMOVALS
from routing.kinds.swapbody.search.kernel.transfers import SCOPES
from routing.kinds.swapbody.search.tables import Tables
from routing.search.kernel.compatibility import new_compatibility
from routing.search.kernel.legs import Routes, new_routes
from routing.search.kernel.loading import floors_of, new_loading_check
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.rule_tables import new_rule_tables, variants
from routing.search.kernel.walk import new_walk
from routing.search.lns.allocation import shared_fields
from scheduling.compiled.jit import Table, single


def new_kernel(tables: Tables, random: np.random.Generator, roads: Table) -> arrays.Kernel:
    problem, first_end = tables.problem, len(tables.stops) - 2 * len(tables.names)
    routes = new_routes(tables.stops[:first_end], tables.stops[first_end:], roads, arrays.ON_LEG)
    routes.legs.floor = floors_of(tables.rulebook.packer, tables.names)
    walk = new_walk(routes, len(tables.requests), arrays.TOTALS, REMOVALS, INSERTIONS, SCOPES)
    specs = (condition.spec for name, condition in tables.rulebook.conditions.items() if name == condition.spec.id)
    services = {s.id: tables.stop_of[s.id] for s in specs if s.op in ("pickup", "deliver")}
    of_state, of_kernel = shared_fields(routes, walk, new_ruin(tables.neighbours), random, arrays.CONTROL)
    of_kernel["control"].span, of_kernel["control"].ceiling = tables.span, np.inf
    state = arrays.State(
        **of_state,
        params=single(
            arrays.PARAMS,
            vessels=tables.vessels,
            services=tables.services,
            stays=MOST_STAYS,
            transfers=problem.transfers and bool(problem.vessels),
            shortcut=tables.shortcut,
        ),
        requests=tables.requests.copy(),
        bodies=tables.bodies,
        limits=np.array([vessel.max_bodies for vessel in problem.vessels], np.int64),
        parking=tables.parking,
        points=np.flatnonzero(tables.parking == arrays.FREE_PARKING),
        compatibility=new_compatibility(routes, 1, tables.rulebook.primitives, services),
        loading=new_loading_check(tables.rulebook.packer, len(routes.stops)),
        order=np.zeros(len(routes.stops), np.int64),
        cursors=np.zeros(len(routes.legs), np.int64),
    )
    rules = _rules(tables, routes) if tables.rulebook.primitives else None
    return arrays.Kernel(state, single(arrays.SEARCH), tables.priorities, rules=rules, **of_kernel)


def _rules(tables: Tables, routes: Routes) -> arrays.Rules:
    rulebook, stays = tables.rulebook, MOST_STAYS * len(tables.bodies)
    rule_tables, names = new_rule_tables(routes, rulebook.primitives, 2 * stays, tables.mean_time)
    conditions = [rulebook.conditions[name] for name in names]
    rule_tables.operations.stop = [tables.stop_of[condition.spec.id] for condition in conditions]
    places, vehicles = variants(rule_tables, conditions, tables.places, tables.names)
    return arrays.Rules(rule_tables, places, vehicles, np.zeros(stays, np.int64))
