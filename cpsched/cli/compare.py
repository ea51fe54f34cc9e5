"""cpsched compare"""

import time
from pathlib import Path
from typing import Annotated, Any

from cpsched.cli import options
from cpsched.cli.best_plan import BestPlan
from cpsched.cli.options import flag
from cpsched.cli.source import Source, with_source
from cpsched.cli.stopping import Stopper
from cpsched.terminal.printing import STATUS_STYLE, say


@with_source
def compare(
    source: Source,
    file: options.Problem,
    rules: Annotated[list[Path], options.RULES],
    time_limit: Annotated[float | None, options.search_seconds("for each of the two searches")] = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    doors: options.Doors = None,
    out: Annotated[Path | None, flag("PLAN.json", "Write the plan that obeys the rules here.")] = None,
) -> None:
    """Solve with and without some rules, and show their price. Ctrl-C keeps the best plan that obeys them."""
    began, stopper, best = time.monotonic(), Stopper(), BestPlan(out)

    def work() -> Any:
        from cpsched.job import Job, run_job
        from cpsched.studies import comparison
        from cpsched.terminal.progress import live_progress

        best.problem, loaded = source.problem(file, doors), options.load_rules(rules)
        options.reserve([out], [*source.files, *rules])
        job = Job(best.problem, time_limit, iterations, seed, workers, rules=loaded)
        with live_progress(best.problem, time_limit, iterations, workers) as show:
            ruled = run_job(job, stopper.polling(lambda progress: best.refresh(progress.plan), show))
            best.refresh(ruled.plan)
            return comparison.completed(job, ruled, stopper.polling(show))

    both = stopper.run(work)
    ruled = best.close(None if both is None else both.with_rules, time.monotonic() - began)
    _present(best, both, ruled)
    stopper.exit(options.EXIT_STATUS["unknown" if ruled is None else ruled.status])


def _present(best: BestPlan, both: Any, ruled: Any) -> None:
    interrupted = both is None or both.without.stats.interrupted
    if interrupted and (ruled is None or ruled.plan is None):
        say("Interrupted before any plan was found.", STATUS_STYLE["unknown"])
        return
    from cpsched.terminal.result import show_comparison, show_result

    if interrupted and (both is None or both.price is None):
        say("Interrupted before a plan without the rules was found, so there is no price. With the rules:")
        show_result(best.problem, ruled, best.out)
        return
    show_comparison(best.problem, both)
    if interrupted:
        say("The search without the rules was interrupted, so their price may be higher.")
