import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import cpsched
from cpsched.cli import main

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def solve(problem, iterations=4000, **options):
    """A run that can be repeated, in which verification refuses nothing that the search proposes."""
    result = cpsched.solve(problem, iterations=iterations, workers=1, **options)
    assert result.stats.rejected == 0
    return result


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("CPSCHED_DATA", ROOT.parent / "shared"))
    if not (folder / "benchmarks").is_dir():
        pytest.skip("the public benchmark data is absent; set CPSCHED_DATA to its folder")
    return folder


@pytest.fixture
def cli(capsys):
    """Runs a command line; returns its exit status, standard output and standard error."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code or 0, *capsys.readouterr()

    return run
