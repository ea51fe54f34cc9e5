"""Build one worker's kernel from the tables."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from routing.kinds.general.search.kernel import arrays
from routing.kinds.general.search.kernel.anneal import INSERTIONS, SCOPES
from routing.kinds.general.search.kernel.ruin import REMOVALS
from routing.kinds.general.search.rich import needs_rich, new_rich, rich_stops
from routing.kinds.general.search.tables import Tables
from routing.rules.primitives import Apart, Primitive, Together
from routing.search.kernel.compatibility import new_compatibility
from routing.search.kernel.journal import new_journal
from routing.search.kernel.legs import NOWHERE, Routes, new_routes
from routing.search.kernel.loading import floors_of, new_loading_check
from routing.search.kernel.removal import nearest, new_ruin
from routing.search.kernel.rule_tables import lag_table, new_rule_tables, variants
from routing.search.kernel.walk import new_walk
from routing.search.lns.allocation import proximity, ranks, shared_fields
from scheduling.compiled.jit import Record, Table, single, table
from scheduling.model.extras import is_soft
from scheduling.model.schedule import Lag, SameStart


class KernelFactory:
    """Builds the workers' kernels, and holds what they have in common."""

    def __init__(self, tables: Tables) -> None:
        self.tables, conditions = tables, tables.rulebook.conditions
        never = tables.visits - 1
        self._stop_of = tables.stop_of | {name: tables.stop_of.get(c.spec.id, never) for name, c in conditions.items()}
        sometimes = {name for name, c in conditions.items() if c.places or c.vehicles is not None}

        def plain(primitive: Primitive) -> bool:
            shape = isinstance(primitive, Lag | SameStart | Apart | Together)
            return shape and not is_soft(primitive) and sometimes.isdisjoint(primitive.tasks)

        self.links = [*tables.links, *filter(plain, tables.rulebook.primitives)]  # become lags and compatibility
        self.scheduled = [primitive for primitive in tables.rulebook.primitives if not plain(primitive)]
        self._lags = lag_table(self.links, self._stop_of)
        self.lagged_stops = {stop for lag in self._lags for stop in (int(lag.source), int(lag.target))}
        self.lagged_stops |= set(range(tables.first_unload, tables.first_restock))
        named = {self._stop_of[task] for primitive in (*self.links, *self.scheduled) for task in primitive.tasks}
        self.ruled_stops = sorted(stop for stop in named if stop < tables.first_restock)
        self.mean_time = (
            float(tables.roads.time[: len(tables.places), :-1].mean() / 3 + tables.sites.service.mean()) or 1.0
        )

    def kernel(self, random: np.random.Generator, roads: Table) -> arrays.Kernel:
        tables, scheduled = self.tables, bool(self.scheduled)
        rich = scheduled or needs_rich(tables)
        stops, on_leg = rich_stops(tables.stops) if rich else tables.stops, arrays.ON_LEG + arrays.ON_RICH_LEG * rich
        routes = new_routes(stops[: tables.visits], stops[tables.visits :], roads, on_leg)
        routes.legs.fleet = np.repeat(np.arange(len(tables.fleets)), tables.fleets.end - tables.fleets.first)
        routes.legs.floor = floors_of(tables.rulebook.packer, [tables.vehicles[f].id for f in routes.legs.fleet])
        walk = new_walk(routes, len(tables.requests), arrays.TOTALS, REMOVALS, INSERTIONS, SCOPES)
        roles, lag_rows = self._roles()
        compatibility, legs = new_compatibility(routes, 1, self.links, self._stop_of), len(routes.legs)
        ruin = new_ruin(self.neighbours, roads.shape[1])
        of_state, of_kernel = shared_fields(routes, walk, ruin, random, arrays.CONTROL)
        of_kernel["control"].most_vehicles = legs
        state = arrays.State(
            **of_state,
            attempt=new_journal(routes, depth=1),
            trial=new_journal(routes, depth=2),
            params=self._params(restricted=len(compatibility.restrictions) > 0),
            roles=roles,
            sites=tables.sites.copy(),
            requests=tables.requests.copy(),
            fleets=tables.fleets.copy(),
            serves=tables.serves,
            departures=tables.departures,
            lags=self._lags,
            lag_rows=lag_rows,
            queue=arrays.Queue(np.zeros(legs, np.int64), np.zeros(legs, bool), single(arrays.QUEUE_ENDS)),
            compatibility=compatibility,
            loading=new_loading_check(tables.rulebook.packer, len(routes.stops)),
            rich=new_rich(tables, routes, self._rules(routes), scheduled, self.ruled_stops) if rich else None,
        )
        options, search = table(arrays.MOST_OPTIONS + 2, arrays.OPTION), single(arrays.SEARCH, avoid=NOWHERE)
        scratch = arrays.Scratch(search, options, walk.totals[:2].copy(), self._priorities)
        return arrays.Kernel(state, scratch, **of_kernel)

    @cached_property
    def neighbours(self) -> NDArray[np.int64]:
        """The neighbours of the stops of orders, by their nearest sites in space and time."""
        tables, specs = self.tables, self.tables.specs[: self.tables.first_unload]
        sites = tables.sites[[site for spec in specs for site in spec.sites]]
        times = tables.roads.time[np.ix_(sites.place, sites.place)]
        distances = tables.roads.distance[np.ix_(sites.place, sites.place)]
        closes = np.minimum(sites.latest, sites.due)
        apart = proximity(times, sites, closes) if times.any() else np.minimum(distances, distances.T)
        firsts = np.cumsum([0, *(len(spec.sites) for spec in specs[:-1])])
        return nearest(np.minimum.reduceat(np.minimum.reduceat(apart, firsts), firsts, axis=1))

    @cached_property
    def _priorities(self) -> NDArray[np.float64]:
        tables, count = self.tables, len(self.tables.requests)
        first, starts = tables.stops[:count], np.unique(tables.stops.place[tables.visits :: 2])
        away = tables.roads.distance[np.ix_(starts, first.place)].min(axis=0)
        closes = np.minimum(first.latest, tables.sites.due[first.site])
        largest = tables.loads[:count].max(axis=0)
        size = (tables.loads[:count] / np.where(largest > 0, largest, 1)).sum(axis=1)
        return ranks([0 * away, size, away, -away, first.earliest - closes, -first.earliest, closes])

    def _roles(self) -> tuple[Table, NDArray[np.int64]]:
        """Each stop's role; and the numbers of the lags, stop by stop, which a role has a range of."""
        specs = self.tables.specs
        roles, ends = table(len(specs), arrays.ROLE), np.concatenate([self._lags.source, self._lags.target])
        roles.kind, roles.request = [spec.kind for spec in specs], [spec.request for spec in specs]
        roles.first_site, roles.end_site = [spec.sites.start for spec in specs], [spec.sites.stop for spec in specs]
        roles.end_lag = np.cumsum(np.bincount(ends, minlength=len(specs)))
        roles.first_lag[1:], roles.deadline = roles.end_lag[:-1], np.inf
        return roles, (np.argsort(ends, kind="stable") % max(1, len(self._lags))).astype(np.int64)

    def _params(self, restricted: bool) -> Record:
        tables, has_lags = self.tables, len(self._lags) > 0
        soft, restocking = (tables.sites.due < np.inf).any(), tables.fleets.restocks.any()
        tried = soft or has_lags or restocking or tables.timed
        kinds = {spec.kind for spec in tables.specs[: tables.first_restock]}
        return single(
            arrays.PARAMS,
            requests=len(tables.requests),
            first_unload=tables.first_unload,
            first_restock=tables.first_restock,
            end_restock=tables.visits - 1,
            first_point=tables.points.start,
            end_point=tables.points.stop,
            worst_price=tables.problem.worst_late_price,
            surcharge=tables.surcharge,
            shortcut=tables.shortcut,
            least_pace=tables.stack.least_pace,
            mixed_loads=restocking or kinds not in ({arrays.FROM_DEPOT}, {arrays.TO_DEPOT}),
            timetabled=tables.timetabled,
            waypoints=tables.waypoints,
            soft=soft,
            has_lags=has_lags,
            timed=tables.timed,
            exact=not (tried or tables.rulebook.packer or (restricted and arrays.ON in kinds)),
        )

    def _rules(self, routes: Routes) -> arrays.Rules:
        tables, worst_price = self.tables, self.tables.problem.worst_late_price
        rule_tables, names = new_rule_tables(routes, self.scheduled, len(self._lags), self.mean_time, worst_price)
        conditions = [tables.rulebook.conditions[name] for name in names]
        rule_tables.operations.stop = [self._stop_of[name] for name in names]
        masks = (
            variants(rule_tables, conditions, tables.places, tables.names) if names else [np.zeros((0, 0), bool)] * 2
        )
        return arrays.Rules(rule_tables, *masks)
