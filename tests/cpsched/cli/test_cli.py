"""The commands as a user types them."""

import json
import subprocess
import sys

import pytest

import cpsched
from tests.conftest import INSTANCES, ROOT

DOCK = INSTANCES / "regional-dock.json"


def test_solve_then_check(cli, tmp_path):
    plan, timed = tmp_path / "plan.json", tmp_path / "timed.json"
    status, out, err = cli("solve", DOCK, "--iterations", 5000, "--workers", 1, "--doors", "2/1", "--out", plan)
    assert status == 0
    assert all(word in out for word in ("Cost", "Vehicles", "Transfers", "2 inbound and 1 outbound doors", "Door use"))
    assert "Searching for 5000 iterations with 1 worker." in err
    status, out, _ = cli("check", DOCK, plan, "--doors", "2/1", "--json", "--out", timed)
    assert (status, json.loads(out)["cost"]) == (0, cpsched.read(plan).cost)
    assert cpsched.read(timed) == cpsched.read(plan)
    assert cli("check", DOCK, plan, "--doors", 0)[0] == 1


def test_generate_is_seeded_and_convert_keeps_everything(cli, tmp_path):
    made, converted = tmp_path / "made.json", tmp_path / "converted.json"
    assert cli("generate", "crossdock", "--requests", 30, "--seed", 4, "--out", made)[0] == 0
    assert cli("convert", made, "--doors", 2, "--out", converted)[0] == 0
    assert cpsched.read(converted) == cpsched.read(DOCK)
    assert cli("generate", "crossdock", "--seed", 5)[1] != made.read_text()


def test_an_impossible_request_is_named_as_plain_text(cli, tmp_path):
    problem = json.loads(DOCK.read_text())
    problem["requests"][0] |= {"id": "[red]\x1b[2J", "load": 40}
    (tmp_path / "p.json").write_text(json.dumps(problem))
    status, out, _ = cli("solve", tmp_path / "p.json")
    assert status == 1
    assert "request [red]\\x1b[2J cannot be served: its load of 40 is over the capacity of 33" in out


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["solve", "nowhere.json"], "nowhere.json: cannot be read"),
        (["solve", INSTANCES], "cannot be read"),
        (["solve", DOCK, "--doors", "two"], "doors must be a count"),
        (["solve", DOCK, "--time-limit", "-1"], "the time limit must be"),
        (["solve", DOCK, "--out", "no/such/folder/plan.json"], "cannot be written"),
        (["solve", DOCK, "--out", DOCK], "is an input of this command"),
        (["solve", DOCK, "--format", "wen"], "is not a number (column 1)"),
        (["check", DOCK, DOCK], "holds a problem, but a plan belongs here"),
        (["solve"], "Missing argument"),
    ],
)
def test_bad_input_exits_with_2_and_a_cause(cli, arguments, message):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def python(code, folder=ROOT):
    setup = f"import sys; sys.path.append({str(ROOT)!r}); "
    return subprocess.run([sys.executable, "-c", setup + code], cwd=folder, capture_output=True, text=True)


def test_the_command_line_starts_without_the_heavy_libraries():
    heavy = "{'numba', 'ortools', 'numpy', 'networkx', 'pydantic'}"
    assert python(f"import cpsched.cli; print({heavy} & set(sys.modules))").stdout == "set()\n"


def test_a_second_process_does_not_compile_again():
    cpsched.solve(cpsched.read(DOCK), iterations=1)
    code = f"import cpsched; cpsched.solve(cpsched.read({str(DOCK)!r}), iterations=1, on_progress=print)"
    reports = python(code).stdout
    assert "compiling=False" in reports
    assert "compiling=True" not in reports


@pytest.mark.parametrize("name", ["routing", "scheduling"])
def test_a_users_own_module_that_hides_ours_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").touch()
    assert f"{name}.py shadows cpsched's own '{name}' package" in python("import cpsched", tmp_path).stderr


def test_every_public_name_is_documented():
    for module in (cpsched, cpsched.rules):
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
