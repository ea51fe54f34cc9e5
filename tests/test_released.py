"""What has been released keeps working: names, signatures, fields, commands and flags may only grow."""

import copy
import json

import pytest

from tests.conftest import ROOT
from tests.surface import surface

RELEASES = sorted((ROOT / "tests/released").glob("*.json"))
POSITIONAL = ("position", "either", "*")


def breaks(old, new):
    for name, was in old["names"].items():
        if (now := new["names"].get(name)) is None:
            yield f"{name} is gone"
            continue
        yield from parameter_breaks(name, was.get("parameters", []), now.get("parameters", []))
        for part in ("bases", "members"):
            yield from (f"{name} lost {lost}" for lost in was.get(part, ()) if lost not in now.get(part, ()))
        for method, parameters in was.get("methods", {}).items():
            yield from parameter_breaks(f"{name}.{method}", parameters, now["methods"].get(method, []))
    for command, was in old["commands"].items():
        yield from command_breaks(command, was, new["commands"].get(command))


def parameter_breaks(owner, old, new):
    by_name = {parameter["name"]: (position, parameter) for position, parameter in enumerate(new)}
    for position, was in enumerate(old):
        at, now = by_name.pop(was["name"], (None, None))
        if now is None:
            yield f"{owner} lost {was['name']}"
        elif now["passed"] not in (was["passed"], "either") or (was["passed"] in POSITIONAL and at != position):
            yield f"{owner} takes {was['name']} in another way"
        elif "default" in was and now.get("default") != was["default"]:
            yield f"{owner} has another default for {was['name']}"
        elif "choices" in now and not set(was.get("choices", [None])) <= set(now["choices"]):
            yield f"{owner} takes fewer values for {was['name']}"
    required = (name for name, (_, now) in by_name.items() if "default" not in now and "*" not in now["passed"])
    yield from (f"{owner} now needs {name}" for name in required)


def command_breaks(command, was, now):
    if now is None:
        yield f"{command} is gone"
        return
    added = now["arguments"][len(was["arguments"]) :]
    if now["arguments"][: len(was["arguments"])] != was["arguments"] or any(one["required"] for one in added):
        yield f"{command} takes other arguments"
    for flag, old in was["flags"].items():
        new = now["flags"].get(flag, {})
        if new | {"choices": []} != old | {"choices": []} or not set(old["choices"]) <= set(new["choices"]):
            yield f"{command} {flag} is gone or changed"
    yield from (
        f"{command} now needs {f}" for f, new in now["flags"].items() if new["required"] and f not in was["flags"]
    )


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_that_was_released_is_lost(release):
    assert list(breaks(json.loads(release.read_text()), surface())) == []


def test_a_loss_is_noticed():
    old = json.loads(RELEASES[0].read_text())
    new = copy.deepcopy(old)
    del new["names"]["cpsched.pack"], new["commands"]["cpsched solve"]["flags"]["--seed"]
    new["names"]["cpsched.Task"]["parameters"].insert(1, {"name": "size", "passed": "either"})
    new["names"]["cpsched.Verdict"]["members"].remove("timed")
    assert set(breaks(old, new)) == {
        "cpsched.pack is gone",
        "cpsched solve --seed is gone or changed",
        "cpsched.Task takes duration in another way",
        "cpsched.Task now needs size",
        "cpsched.Verdict lost timed",
    }
