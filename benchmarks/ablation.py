"""What each part of the cross-dock search is worth: the same runs without it. Prints a Markdown table."""

import argparse
import math
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean, stdev

from common import main, print_header, print_row, study
from crossdock import problem, published

from routing.kinds.crossdock.search import operators
from routing.kinds.crossdock.search.chain import CrossDockChain
from routing.kinds.crossdock.search.kernel.recreate import INSERTIONS
from routing.kinds.crossdock.search.kernel.ruin import REMOVALS
from routing.kinds.crossdock.search.settings import Settings

FREE, LIMITED = ("100b", "150b", "200d"), ("100b, 2", "150b, 2/2", "200b, 9")


def drop_operator(name: str) -> None:
    whole = operators.CrossDockSearch.operators
    operators.CrossDockSearch.operators = lambda *given: [own for own in whole(*given) if own.name != name]


def drop_moves(*names: str) -> None:
    def steer(chain: CrossDockChain, heat: float, whole: Callable = CrossDockChain.steer) -> None:
        walk = chain.workspace.kernel.walk
        for wheel, moves in ((walk.removals, REMOVALS), (walk.insertions, INSERTIONS)):
            wheel.share *= [move not in names for move in moves]
            wheel.share /= wheel.share.sum()
        whole(chain, heat)

    CrossDockChain.steer = steer


def change(**settings: float) -> None:
    operators.Settings = partial(Settings, **settings)


WITHOUT = {
    "Nothing": change,
    "Set partitioning": partial(drop_operator, "set partitioning"),
    "OR-Tools routing": partial(drop_operator, "OR-Tools routing"),
    "CP-SAT scheduling": partial(drop_operator, "CP-SAT scheduling"),
    "Exchanges": partial(drop_moves, "exchange"),
    "String removal": partial(drop_moves, "strings"),
    "Trading delivery legs": partial(drop_moves, "trade"),
    "Random removal": partial(drop_moves, "random"),
    "Regret, and farthest first": partial(drop_moves, "regret", "farthest first"),
    "The charge on legs": partial(change, charge=0.0, scarce_charge=0.0),
    "Adapting the price of transfers": partial(change, price_step=0.0),
}


def gaps(name: str, options: argparse.Namespace) -> list[list[float]]:
    """In a process of its own, since it changes the search."""
    os.environ.pop("CPSCHED_RESULTS", None)
    WITHOUT[name]()
    best, seeds = (
        {key: float(row["published_best"]) for key, row in published().items()},
        [options.seed, options.seed + 1],
    )
    runs = partial(study, seeds=seeds, reference=best, time_limit=6 * options.share, workers=1)
    return [[run.gap for run, _ in runs({key: problem(key) for key in keys})] for keys in (FREE, LIMITED)]


def ablation(options: argparse.Namespace) -> None:
    print_header("Without", "Unlimited doors", "Limited doors")
    with ProcessPoolExecutor(os.cpu_count(), max_tasks_per_child=1) as pool:
        found = pool.map(partial(gaps, options=options), WITHOUT)
        whole = next(found)
        print_row(["Nothing: the gap to the published best", *(f"{mean(own):+.2f}%" for own in whole)])
        for name, sides in zip(list(WITHOUT)[1:], found, strict=True):
            losses = [[b - a for a, b in zip(*pair, strict=True)] for pair in zip(whole, sides, strict=True)]
            print_row([name, *(f"{mean(own):+.2f} ± {stdev(own) / math.sqrt(len(own)):.2f}" for own in losses)])


if __name__ == "__main__":
    main(__doc__, [ablation])
