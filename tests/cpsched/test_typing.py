"""What editors, type checkers and `help` learn about the public names."""

import dataclasses
import inspect
import json
import pydoc
import re

import pytest

import cpsched
from tests.conftest import ROOT
from tests.processes import ended, python

PUBLIC = {name: getattr(module, name) for module in (cpsched, cpsched.rules) for name in module.__all__}
CLASSES = {name: cls for name, cls in PUBLIC.items() if inspect.isclass(cls)}
BEFORE_AND_AFTER_BUILDING = """
import inspect, json
import cpsched.rules
from pydantic.dataclasses import rebuild_dataclass

public = {name: getattr(module, name) for module in (cpsched.rules, cpsched) for name in module.__all__}
classes = {name: cls for name, cls in public.items() if inspect.isclass(cls)}
assert not cpsched.Lag.__pydantic_complete__
for _ in range(2):
    print(json.dumps({name: str(inspect.signature(cls)) for name, cls in classes.items()}))
    for cls in classes.values():
        if hasattr(cls, "__pydantic_fields__"):
            rebuild_dataclass(cls)
"""


@pytest.mark.parametrize("name", CLASSES)
def test_a_signature_is_plain(name):
    cls, signature = CLASSES[name], inspect.signature(CLASSES[name])
    assert not re.search(r"\*\w|Annotated|FieldInfo|Optional|_empty|<|\w\.[A-Za-z]|[( ]_", str(signature))
    assert f"{name}{signature}" in pydoc.render_doc(cls, renderer=pydoc.plaintext) or str(signature) == "()"
    if dataclasses.is_dataclass(cls):
        fields = {field.name: field.kw_only for field in dataclasses.fields(cls) if not field.name.startswith("_")}
        assert {p.name: p.kind == p.KEYWORD_ONLY for p in signature.parameters.values()} == fields


def test_a_signature_has_pythons_names_and_real_defaults():
    assert str(inspect.signature(cpsched.Lag)).startswith("(first: str, then: str, *, min: float | None = None, ")
    assert "uses: Mapping[str, float] = {}" in str(inspect.signature(cpsched.Mode))
    assert "tasks: Sequence[Task]" in str(inspect.signature(cpsched.Schedule))


def test_signatures_do_not_depend_on_what_has_been_used(tmp_path):
    with python(tmp_path, "-c", BEFORE_AND_AFTER_BUILDING) as process:
        status, out, err = ended(process)
    assert status == 0, err
    expected = {name: str(inspect.signature(cls)) for name, cls in CLASSES.items()}
    assert list(map(json.loads, out.splitlines())) == [expected, expected]


def test_a_users_rule_keeps_its_own_signature():
    class Curfew(cpsched.rules.Rule):
        def __init__(self, hour=22):
            self.hour = hour

    assert str(inspect.signature(Curfew)) == "(hour=22)"


def test_mypy_sees_the_real_types(tmp_path):
    pytest.importorskip("mypy")
    lines = ["import cpsched", *(f"cpsched.{name}" for name in cpsched.__all__)]
    lines += ["reveal_type(cpsched.Task('a').duration)", "reveal_type(cpsched.solve(cpsched.read('a')).cost)"]
    lines += ["reveal_type(cpsched.rules.MaxDwell(30).limit)", "cpsched.Tsk"]
    (tmp_path / "user.py").write_text("\n".join(lines))
    with python(tmp_path, "-m", "mypy", "--strict", "user.py") as process:  # the packages count as installed
        out = ended(process)[1].replace("builtins.", "")
    assert re.findall('Revealed type is "(.*)"', out) == ["float", "float | None", "float"]
    assert re.findall("error: ([^;]*)", out) == ['Module has no attribute "Tsk"']
    assert all((ROOT / package / "py.typed").exists() for package in ("cpsched", "routing", "scheduling"))
