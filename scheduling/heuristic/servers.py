"""Servers, such as dock doors: pools of identical ones, or a table of doors that differ.

The list schedule asks only when a job could be served, and tells when it is. In a pool it takes the server that is
free first. Where `doors` is None, all that concerns them is compiled away.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table, compiled, table
from scheduling.heuristic.doors import DoorTable, door_for, first_door_start, set_free_at
from scheduling.heuristic.profiles import NONE
from scheduling.heuristic.setups import leave_door, reset_setups

POOL = [("first", "i8"), ("end", "i8")]  # its servers are free_at[first:end]


class Servers(NamedTuple):
    pools: Table
    free_at: NDArray[np.float64]  # by server; within a pool, the soonest comes first
    doors: DoorTable | None = None  # in place of the pools, if there are any


def new_servers(pool_sizes: Sequence[int], doors: DoorTable | None = None) -> Servers:
    pools = table(len(pool_sizes), POOL)
    pools.end = np.cumsum(pool_sizes)
    pools.first = pools.end - pool_sizes
    return Servers(pools, np.zeros(sum(pool_sizes)), doors)


@compiled
def any_servers(servers: Servers, doors: DoorTable | None) -> bool:
    if doors is not None and len(doors.doors):
        return True
    return len(servers.pools) > 0


@compiled
def free_all(servers: Servers, doors: DoorTable | None) -> None:
    if doors is not None and len(doors.doors):
        set_free_at(doors, -np.inf)
        reset_setups(doors.setups)
    for server in range(len(servers.free_at)):
        servers.free_at[server] = -np.inf


@compiled
def first_free(servers: Servers, doors: DoorTable | None, job: Record, ready: float) -> float:
    """The first moment from `ready` on at which the job could be served."""
    if job.pool == NONE:
        return ready
    if doors is not None and len(doors.doors):
        return first_door_start(doors, job, ready, NONE)
    return max(ready, servers.free_at[servers.pools[job.pool].first])


@compiled
def second_free(servers: Servers, doors: DoorTable | None, job: Record, start: float) -> float:
    """When another job like this one could be served, if this one is from `start` on."""
    if doors is not None and len(doors.doors):
        return first_door_start(doors, job, start, door_for(doors, job, start))
    own = servers.pools[job.pool]
    return servers.free_at[own.first + 1] if own.end - own.first > 1 else np.inf


@compiled
def rivals(doors: DoorTable | None, job: Record, other: Record) -> bool:
    """Whether two jobs may want the same server."""
    if doors is not None and len(doors.doors):
        return job.pool != NONE and other.pool != NONE
    return job.pool == other.pool


@compiled
def take_server(servers: Servers, doors: DoorTable | None, job: Record) -> None:
    until = job.start + job.duration
    if doors is not None and len(doors.doors):
        job.door = door_for(doors, job, job.start)
        if job.door != NONE:
            doors.doors[job.door].free_at = until + doors.doors[job.door].changeover
            leave_door(doors.setups, job)
        return
    server, end = servers.pools[job.pool].first + 1, servers.pools[job.pool].end
    while server < end and servers.free_at[server] < until:
        servers.free_at[server - 1] = servers.free_at[server]
        server += 1
    servers.free_at[server - 1] = until
