"""Progress on standard error: a live bar in a terminal, a few plain lines in a log."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

from cpsched.arguments import cores, limit_for
from cpsched.terminal.printing import console
from routing.kinds.table import Problem
from routing.search.lns.result import Progress
from scheduling.model.words import counted, number

_LINES_IN_A_LOG = 5


@contextmanager
def live_progress(
    problem: Problem,
    time_limit: float | None,
    iterations: int | None,
    workers: int | None,
    searches: Sequence[str] = (),
) -> Iterator[Callable[[Progress], None]]:
    """A listener for the progress of `solve` with these arguments. `searches` names each of several in turn."""
    time_limit, workers = limit_for(problem, time_limit, iterations), workers or cores()
    screen, names = console(stderr=True), iter(searches)
    limits = [] if time_limit is None else [f"{number(time_limit)} s"]
    limits += [] if iterations is None else [counted(iterations, "iteration")]
    heading = f"Searching for {' or '.join(limits)} with {counted(workers, 'worker')}."
    bar = Bar(BarColumn(), TextColumn("{task.description}"), console=screen, transient=True, auto_refresh=False)
    task, logged, announced = bar.add_task("", total=1), 0, False

    def show(progress: Progress) -> None:
        nonlocal announced, logged
        if progress.compiling:
            screen.print(
                "Compiling the search. This happens once for each sort of problem, takes 15 to 45 s and is not timed."
            )
            return
        if not (progress.seconds or announced):
            screen.print(f"{name}: {heading.lower()}" if (name := next(names, None)) else heading)
            logged = 0
        announced = not progress.seconds
        best = "no plan yet" if progress.cost is None else f"best {progress.cost:.2f}"
        line = f"{progress.seconds:5.1f} s  {best}  {progress.iterations:,} iterations"
        if screen.is_terminal:
            bar.start()
            bar.update(task, completed=progress.done, description=line, refresh=True)
        elif progress.done * _LINES_IN_A_LOG >= logged:
            logged = int(progress.done * _LINES_IN_A_LOG) + 1
            screen.print(line)

    try:
        yield show
    finally:
        if screen.is_terminal:
            bar.stop()
