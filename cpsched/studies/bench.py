"""A study: instances by settings by seeds."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

from cpsched.arguments import cores, require_limits, require_whole
from cpsched.doors import with_doors
from cpsched.errors import InputError
from cpsched.formats import native, rulefiles, write
from cpsched.formats.text import read_bytes
from cpsched.job import Job
from cpsched.studies.results import Results, Run
from cpsched.studies.runner import Runner, pack, was_lost
from routing.kinds.table import Problem
from routing.search.lns.result import Progress, Result
from scheduling.model.records import suggestion

OPTIONS = ("time_limit", "iterations", "workers", "engine", "doors", "rules", "bound")
Reference = Mapping[Any, float]


def bench(
    problems: Mapping[str, Problem],
    *,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    seeds: Iterable[int] = (0,),
    reference: Reference | None = None,
    out: str | PathLike[str] | None = None,
    plans: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_run: Callable[[Run], None] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> list[Run]:
    """Solve each of the named `problems` under each setting with each seed. Ctrl-C returns the runs done so far.

    A run whose process keeps dying comes back as ``"unknown"``. It is not saved, so the next study tries it again.

    Parameters
    ----------
    settings
        By name, arguments of `solve`: ``time_limit``, ``iterations``, ``workers``, ``engine``, ``doors``,
        ``bound``, and ``rules`` as the path of a file.
    reference
        Values to compare with, by instance or by ``(instance, setting)``. No search sees them.
    out
        A CSV file that gets each run as it ends. The runs that it already has are not repeated.
    plans
        A folder that gets each run's plan, named by its key.
    jobs
        Searches at a time, each in a process of its own. Default: as many as the cores allow.
    scheduler
        Instead, the address of a Dask scheduler.
    on_run
        Called with each run: first with those from the file, and then as the others end.
    """
    settings, seeds = settings or {"default": {}}, list(dict.fromkeys(seeds))
    results = Results(Path(out) if out else None)
    for seed in seeds:
        require_whole("seed", seed, 0)
    wanted = {run.key: (run, job) for run, job in _runs(problems, settings, seeds)}
    if plans:
        _make_folder(Path(plans))

    lost: dict[str, Run] = {}

    def record(*runs: Run) -> None:
        compared = [_compared(run, reference) for run in runs]
        lost.update({run.key: run for run in compared if run.result is not None and was_lost(run.result)})
        results.add(*(run for run in compared if run.key not in lost))
        for run in compared if on_run else ():
            on_run(run)  # type: ignore[misc]

    record(*(results.runs[key] for key in wanted if key in results.runs))
    left = [pair for key, pair in wanted.items() if key not in results.runs]
    threads = max(setting.get("workers") or 1 for setting in settings.values())
    runner = Runner(max(1, min(cores() // threads, len(left))) if jobs is None else jobs, scheduler)
    if jobs is None:  # a study that resumes with one run left gives it no more threads than the others had
        left = [(run, replace(job, workers=job.workers or 1)) for run, job in left]
    for job in {run.setting: job for run, job in left}.values() if runner.parallel else ():
        pack(job)  # a rule that cannot be sent is refused before the first search
    with runner.running(left, on_progress) as completed:
        for run, result in completed if left else ():
            if not result.stats.interrupted:
                if plans and result.plan:
                    write(result.plan, Path(plans) / f"{run.key}.json")
                record(_finished(run, result))
    ended = results.runs | lost
    return [ended[key] for key in wanted if key in ended]


def _runs(
    problems: Mapping[str, Problem], settings: Mapping[str, Mapping[str, Any]], seeds: list[int]
) -> Iterator[tuple[Run, Job]]:
    """Whatever can be refused is refused here, before the first search."""
    ready = {name: _prepared(name, setting) for name, setting in settings.items()}
    for instance, problem in problems.items():
        text = native.dumps(problem)
        for (name, (options, about)), seed in product(ready.items(), seeds):
            with_doors(problem, options.get("doors"))
            key = "r" + hashlib.sha256(repr((instance, name, seed, about, text)).encode()).hexdigest()[:15]
            run = Run(instance, name, seed, "unknown", None, None, None, 0.0, 0, None, None, key)
            yield run, Job(problem, seed=seed, **options)


def _prepared(name: str, setting: Mapping[str, Any]) -> tuple[dict[str, Any], object]:
    """The arguments for `solve`, and a description that changes whenever they do."""
    for key in (key for key in setting if key not in OPTIONS):
        raise InputError(f"setting {name!r}: there is no option {key!r}{suggestion(key, OPTIONS)}")
    options = {key: value for key, value in setting.items() if value is not None}
    limits = {key: options.get(key) for key in ("time_limit", "iterations", "workers")}
    require_limits(**limits, engine=options.get("engine", "auto"))
    about = {key: f"{value:.15g}" if isinstance(value, int | float) else str(value) for key, value in options.items()}
    if "rules" in options:
        if not isinstance(options["rules"], str | PathLike):
            raise InputError(
                f"setting {name!r}: rules must be the path of a file, so that a study can tell if they change"
            )
        about["rules"] = hashlib.sha256(read_bytes(Path(options["rules"]))).hexdigest()
        options["rules"] = rulefiles.load(options["rules"])
    return options, sorted(about.items())


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made a folder: {error.strerror}") from None


def _finished(run: Run, result: Result) -> Run:
    stats, routes = result.stats, len(result.plan.routes) if result.plan else None
    done = replace(run, status=result.status, cost=result.cost, bound=result.bound, routes=routes, result=result)
    return replace(done, seconds=round(stats.seconds, 2), iterations=stats.iterations)


def _compared(run: Run, reference: Reference | None) -> Run:
    value = run.reference
    if reference is not None:
        value = reference.get((run.instance, run.setting), reference.get(run.instance))
    gap = round(100 * (run.cost / value - 1), 4) + 0.0 if value and run.cost is not None else None
    return replace(run, reference=value, gap=gap)
