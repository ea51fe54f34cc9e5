"""cpsched estimate and cpsched fit"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import cpsched
from cpsched.cli import options
from cpsched.cli.options import flag
from cpsched.cli.source import Source, with_source
from cpsched.cli.stopping import stoppable
from cpsched.errors import InputError
from cpsched.terminal.printing import note, say


@with_source
@stoppable
def estimate(
    source: Source,
    file: options.Problem,
    model: Annotated[Path | None, flag("MODEL.json", "From cpsched fit. Default: ours.")] = None,
    doors: options.Doors = None,
    json: Annotated[bool, typer.Option("--json", help="Print the estimate as JSON.")] = False,
) -> None:
    """Predict a problem's total distance without solving it."""
    from cpsched.formats.native import layout

    found = cpsched.estimate(source.problem(file, doors), Source().load(model, "model") if model else None)
    if json:
        print(layout(asdict(found) | {"notes": source.notes}))
        return
    digits = 0 if found.distance >= 100 else 2
    distance, low, high = (f"{value:.{digits}f}" for value in (found.distance, found.low, found.high))
    say(f"About {distance}: from {low} to {high} on nine days in ten, by the {found.family} model.")
    for warning in found.warnings:
        note(f"outside what the model was fitted on, so the interval may not hold: {warning}")


@with_source
@stoppable
def fit(
    source: Source,
    files: Annotated[list[Path], typer.Argument(metavar="PROBLEM PLAN...", help="Each day's problem, then its plan.")],
    out: Annotated[Path, flag("MODEL.json", "Write the model here.")],
) -> None:
    """Fit a model for cpsched estimate on your own solved days."""
    if len(files) % 2:
        raise InputError(f"each problem needs its plan after it, but {len(files)} files are given")
    days = [
        (source.load(problem, "problem"), source.plan(plan))
        for problem, plan in zip(files[::2], files[1::2], strict=True)
    ]
    options.reserve([out], [*source.files, *files])
    cpsched.write(model := cpsched.fit(days), out)
    errors = f"{model.error:.1%} on days left out, against {model.baseline_error:.1%} by the root of stops times area"
    say(f"Wrote {out}: a {model.family} model from {model.days} days. Its mean error is {errors}.")
