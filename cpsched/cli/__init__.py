"""The command line. So that `--help` is quick, commands load the engine only when they run.

The public names, such as `cpsched.solve`, load on first use. Internal ones are imported inside the functions.
"""

import gc
import sys
import traceback
import warnings
from typing import Annotated

import typer

import cpsched
from cpsched.cli import bench, check, compare, estimate, files, pack, solve, sweep
from cpsched.cli.options import BAD_INPUT, DEFECT
from cpsched.errors import InputError, InputWarning
from cpsched.terminal.printing import complain, note

app = typer.Typer(
    help="Plan and check vehicle routes that depend on each other.",
    epilog="Exit status: 0 feasible, 1 infeasible, 2 bad input, 3 unknown or no plan found in time.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(files.init)
app.command()(solve.solve)
app.command()(check.check)
app.command()(check.report)
app.command()(sweep.sweep)
app.command()(compare.compare)
app.command()(pack.pack)
app.command()(estimate.estimate)
app.command()(estimate.fit)
app.command()(bench.bench)
app.command()(files.convert)
app.add_typer(files.generate, name="generate")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"cpsched {cpsched.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    try:
        with warnings.catch_warnings(action="default", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: note(str(message))
            app(arguments, prog_name="cpsched")
    except InputError as error:
        complain(str(error))
        sys.exit(BAD_INPUT)
    except Exception:  # Python's own status for this is 1, which would read as "infeasible"
        traceback.print_exc()
        sys.exit(DEFECT)
    finally:
        gc.freeze()  # on its way out, Python would spend half a second collecting the libraries' objects
