"""Run Python or the command as a process of its own."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

from tests.conftest import ROOT

PATIENCE = 180  # seconds: only against a hang


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def python(folder, *arguments, **variables):
    """The process leads a group of its own, as a shell's job does."""
    command, environment = [sys.executable, *map(str, arguments)], os.environ | {"PYTHONPATH": str(ROOT)} | variables
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, env=environment, process_group=0, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def ended(process):
    """Its exit status, standard output and standard error."""
    out, err = process.communicate(timeout=PATIENCE)
    return process.returncode, out, err
