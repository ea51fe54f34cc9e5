"""Pools of identical servers, such as dock doors. A job takes the server of its pool that is free first.

The list schedule asks only when a pool is free and tells it until when it is taken, so which server a job may use,
and how long a server pauses between two jobs, are matters for this module alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Table, compiled, table

POOL = [("first", "i8"), ("end", "i8")]  # its servers are free_at[first:end]


class Servers(NamedTuple):
    pools: Table
    free_at: NDArray[np.float64]  # by server; within a pool, the soonest comes first


def new_servers(pool_sizes: Sequence[int]) -> Servers:
    pools = table(len(pool_sizes), POOL)
    pools.end = np.cumsum(pool_sizes)
    pools.first = pools.end - pool_sizes
    return Servers(pools, np.zeros(sum(pool_sizes)))


@compiled
def free_all(servers: Servers) -> None:
    for server in range(len(servers.free_at)):
        servers.free_at[server] = -np.inf


@compiled
def first_free(servers: Servers, pool: int) -> float:
    return servers.free_at[servers.pools[pool].first]


@compiled
def second_free(servers: Servers, pool: int) -> float:
    own = servers.pools[pool]
    return servers.free_at[own.first + 1] if own.end - own.first > 1 else np.inf


@compiled
def take_server(servers: Servers, pool: int, until: float) -> None:
    server, end = servers.pools[pool].first + 1, servers.pools[pool].end
    while server < end and servers.free_at[server] < until:
        servers.free_at[server - 1] = servers.free_at[server]
        server += 1
    servers.free_at[server - 1] = until
