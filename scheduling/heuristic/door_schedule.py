"""List scheduling on pools of identical servers, such as dock doors: earliest due date first.

Quick and incomplete: a schedule without lateness is a witness, a late one proves nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Table, compiled, table

JOB = [
    ("release", "f8"),  # earliest start; the start itself once the job is scheduled
    ("duration", "f8"),
    ("due", "f8"),  # latest end
    ("pool", "i8"),
    ("waiting", "i8"),  # predecessors not yet scheduled
    ("first_link", "i8"),  # the job's successors are links[first_link:end_link]
    ("end_link", "i8"),
]
LINK = [("job", "i8"), ("gap", "f8")]  # `job` starts at least `gap` after its predecessor ends
POOL = [
    ("first", "i8"),  # the pool's servers are free_at[first:end], soonest first; none means no limit
    ("end", "i8"),
    ("free", "f8"),  # when its next server is free
]


class Shop(NamedTuple):
    jobs: Table
    links: Table
    pools: Table
    free_at: NDArray[np.float64]  # per server
    eligible: NDArray[np.int64]  # scratch: the jobs whose predecessors are all scheduled, the first to be released last


def new_shop(jobs: int, links: int, pool_sizes: list[int]) -> Shop:
    pools = table(len(pool_sizes), POOL)
    pools.end = np.cumsum(pool_sizes)
    pools.first = pools.end - pool_sizes
    return Shop(table(jobs, JOB), table(links, LINK), pools, np.zeros(sum(pool_sizes)), np.zeros(jobs, np.int64))


@compiled
def list_schedule(shop: Shop, eligible: int, give_up: float) -> float:
    """Start every job, from the first `eligible` entries of `shop.eligible` on; return total lateness.

    Stops as soon as the lateness is above `give_up`.
    """
    for server in range(len(shop.free_at)):
        shop.free_at[server] = -np.inf
    for pool in range(len(shop.pools)):
        shop.pools[pool].free = -np.inf
    for stride in (23, 4, 1):  # Shell sort
        for slot in range(stride, eligible):
            _sort_in(shop, slot, shop.eligible[slot], stride)
    lateness = 0.0
    while eligible > 0 and lateness <= give_up:
        chosen = _next_job(shop, eligible)
        job = shop.jobs[shop.eligible[chosen]]
        eligible -= 1
        for slot in range(chosen, eligible):
            shop.eligible[slot] = shop.eligible[slot + 1]
        job.release = max(job.release, shop.pools[job.pool].free)
        end = job.release + job.duration
        lateness += max(0.0, end - job.due)
        _occupy(shop, job.pool, end)
        for index in range(job.first_link, job.end_link):
            link = shop.links[index]
            successor = shop.jobs[link.job]
            successor.release = max(successor.release, end + link.gap)
            successor.waiting -= 1
            if successor.waiting == 0:
                _sort_in(shop, eligible, link.job, 1)
                eligible += 1
    return lateness


@compiled
def _sort_in(shop: Shop, slot: int, index: int, stride: int) -> None:
    release = shop.jobs[index].release
    while slot >= stride and shop.jobs[shop.eligible[slot - stride]].release < release:
        shop.eligible[slot] = shop.eligible[slot - stride]
        slot -= stride
    shop.eligible[slot] = index


@compiled
def _next_job(shop: Shop, eligible: int) -> int:
    """Of the jobs that can start first, the one due first; unless a server had better wait for another."""
    chosen, soonest, due, duration, next_free = 0, np.inf, np.inf, np.inf, np.inf
    urgent, last_call = 0, np.inf
    for slot in range(eligible - 1, -1, -1):
        job = shop.jobs[shop.eligible[slot]]
        if job.release > soonest and job.release >= next_free:
            break
        pool = shop.pools[job.pool]
        if pool.first == pool.end:
            return slot
        start = max(job.release, pool.free)
        if start < soonest or (start == soonest and (job.due < due or (job.due == due and job.duration < duration))):
            chosen, soonest, due, duration = slot, start, job.due, job.duration
            next_free = min(start + duration, shop.free_at[pool.first + 1] if pool.end - pool.first > 1 else np.inf)
        if start <= job.due - job.duration < last_call:
            urgent, last_call = slot, job.due - job.duration

    job, rival = shop.jobs[shop.eligible[chosen]], shop.jobs[shop.eligible[urgent]]
    return urgent if rival.pool == job.pool and rival.due < due and last_call < next_free else chosen


@compiled
def _occupy(shop: Shop, index: int, until: float) -> None:
    pool = shop.pools[index]
    if pool.first == pool.end:
        return
    server = pool.first + 1
    while server < pool.end and shop.free_at[server] < until:
        shop.free_at[server - 1] = shop.free_at[server]
        server += 1
    shop.free_at[server - 1] = until
    pool.free = shop.free_at[pool.first]
