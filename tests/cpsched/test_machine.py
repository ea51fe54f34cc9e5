"""Quotas, the compile cache and other libraries: what differs from one machine to the next."""

import errno
import sys
import tomllib
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core import caching
from packaging.specifiers import SpecifierSet

import cpsched
from cpsched import arguments, limits, machine
from scheduling.compiled import jit
from scheduling.runtime import ortools_import
from tests.conftest import ROOT

GB = 2**30
V1 = "4:memory:/job/step\n1:cpu,cpuacct:/job/step\n0::/"


@pytest.mark.parametrize(
    ("membership", "files", "cores", "memory"),
    [
        ("0::/", {"cpu.max": "150000 100000", "memory.max": GB // 2}, 2, GB // 2),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000", "a/b/memory.max": "max"}, 1, None),
        (V1, {"cpu/job/cpu.cfs_quota_us": 300000, "cpu/job/cpu.cfs_period_us": 100000}, 3, None),
        (V1, {"memory/memory.limit_in_bytes": GB // 4, "memory/job/memory.limit_in_bytes": 2**63}, 64, GB // 4),
        (V1, {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 64, None),
        ("nonsense", {"cpu.max": "", "memory.max": "lots"}, 64, None),
    ],
)
def test_quotas_of_the_own_group_and_those_above_it_count(membership, files, cores, memory, tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: range(64), raising=False)
    installed = machine.memory()
    for name, content in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert (arguments.cores(), machine.memory()) == (cores, memory or installed)
    if memory:
        with pytest.raises(cpsched.InputError, match="GB of memory"):
            limits.require_memory(2000)


def test_only_pythons_with_wheels_are_admitted():
    admitted = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"])
    assert [minor for minor in range(8, 20) if f"3.{minor}" in admitted] == [11, 12, 13, 14]


class Numbers(NamedTuple):
    values: np.ndarray


def last(numbers):
    return numbers.values[2]


@pytest.fixture
def run_anew(tmp_path, monkeypatch):
    """Runs compiled code as a new process would; returns its value, and whether it had to be compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(jit, "_dispatcher", jit._dispatcher.__wrapped__)

    def run(dtype=float):
        announced = []
        with jit.announcing(lambda: announced.append(True)):
            return jit.native(last, Numbers(np.arange(3, dtype=dtype)))(), bool(announced)

    return run


def flipped(data):
    return data[: len(data) // 2] + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [("nbi", lambda data: b""), ("nbi", lambda data: data[:40]), ("nbc", lambda data: data[:99]), ("nbc", flipped)],
)
def test_a_damaged_cache_is_replaced(suffix, damage, run_anew, tmp_path):
    run_anew()
    [path] = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [run_anew(), run_anew()] == [(2, True), (2, False)]


def test_a_file_of_other_code_is_not_loaded(run_anew, tmp_path):
    run_anew(float), run_anew(int)
    first, second = sorted(tmp_path.rglob("*.nbc"))
    first.replace(second)
    assert run_anew(int) == (2, True)


@pytest.mark.parametrize(
    "place", [(caching.IndexDataCacheFile, "_open_for_write"), (caching._CacheLocator, "ensure_cache_path")]
)
def test_a_cache_that_cannot_be_written_costs_only_time(place, run_anew, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*place, full)
    with pytest.warns(RuntimeWarning, match="cannot be saved"):
        assert run_anew() == (2, True)


@pytest.mark.parametrize("cured", [True, False])
def test_after_highspy_the_own_highs_library_is_loaded_or_the_clash_named(cured, monkeypatch):
    libraries = []

    def import_module(_):
        if not (libraries and cured):
            raise ImportError("undefined symbol")

    monkeypatch.setitem(sys.modules, "highspy", sys)
    monkeypatch.setattr(ortools_import, "import_module", import_module)
    monkeypatch.setattr(ortools_import.ctypes, "CDLL", lambda path, _: libraries.append(path))
    if cured:
        ortools_import.load.__wrapped__("ortools.sat")
    else:
        with pytest.raises(ortools_import.LibraryError, match="use highspy in another process"):
            ortools_import.load.__wrapped__("ortools.sat")
    assert [path.endswith("libhighs.so.1") for path in libraries] == [True]
