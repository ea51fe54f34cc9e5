"""A fresh set of the kernel's arrays."""

import numpy as np

from routing.kernel.bonds import new_bonds
from routing.kernel.book import new_book, variants
from routing.kernel.hold import floors_of, new_hold
from routing.kernel.journal import new_journal
from routing.kernel.legs import Routes, new_routes
from routing.kernel.removal import new_ruin
from routing.kernel.walk import CONTROL, NOW, new_walk
from routing.swapbody.operations import MOST_STAYS
from routing.swapbody.search.kernel import state
from routing.swapbody.search.kernel.anneal import INSERTIONS
from routing.swapbody.search.kernel.ruin import REMOVALS
from routing.swapbody.search.kernel.transfers import SCOPES
from routing.swapbody.search.tables import Tables
from scheduling.jit import Table, single
from scheduling.stream import new_stream


def new_kernel(tables: Tables, random: np.random.Generator, roads: Table) -> state.Kernel:
    problem, first_end = tables.problem, len(tables.stops) - 2 * len(tables.names)
    routes = new_routes(tables.stops[:first_end], tables.stops[first_end:], roads, state.ON_LEG)
    routes.legs.floor = floors_of(tables.rulebook.stevedore, tables.names)
    walk = new_walk(routes, len(tables.requests), state.TOTALS, REMOVALS, INSERTIONS, SCOPES)
    conditions = tables.rulebook.conditions
    services = {
        name: tables.stop_of[name]
        for name, c in conditions.items()
        if c.facts.op in ("pickup", "deliver") and name == c.facts.id
    }
    day = state.Day(
        routes,
        new_journal(routes),
        terms=single(
            state.TERMS,
            vessels=tables.vessels,
            services=tables.services,
            stays=MOST_STAYS,
            transfers=problem.transfers and bool(problem.vessels),
            shortcut=tables.shortcut,
        ),
        totals=walk.ledger[NOW],
        requests=tables.requests.copy(),
        bodies=tables.bodies,
        limits=np.array([vessel.max_bodies for vessel in problem.vessels], np.int64),
        parking=tables.parking,
        points=np.flatnonzero(tables.parking == state.FREE_PARKING),
        bonds=new_bonds(routes, 1, tables.rulebook.primitives, services),
        hold=new_hold(tables.rulebook.stevedore, len(routes.stops)),
        order=np.zeros(len(routes.stops), np.int64),
        cursors=np.zeros(len(routes.legs), np.int64),
    )
    return state.Kernel(
        day=day,
        search=single(state.SEARCH),
        priorities=tables.priorities,
        ruin=new_ruin(tables.neighbours),
        control=single(CONTROL + state.CONTROL, span=tables.span, ceiling=np.inf),
        stream=new_stream(random),
        walk=walk,
        rules=_rules(tables, routes) if tables.rulebook.primitives else None,
    )


def _rules(tables: Tables, routes: Routes) -> state.Rules:
    rulebook, stays = tables.rulebook, MOST_STAYS * len(tables.bodies)
    book, names = new_book(routes, rulebook.primitives, [], 2 * stays, tables.mean_time)
    conditions = [rulebook.conditions[name] for name in names]
    book.operations.stop = [tables.stop_of[condition.facts.id] for condition in conditions]
    return state.Rules(book, *variants(book, conditions, tables.places, tables.names), np.zeros(stays, np.int64))
