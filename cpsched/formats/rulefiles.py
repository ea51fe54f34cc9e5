"""Files of rules: JSON with built-in rules, or Python, which is run."""

import sys
import types
from os import PathLike
from pathlib import Path

import cloudpickle

from cpsched.errors import InputError
from cpsched.formats import read
from cpsched.formats.text import read_text
from routing.rules.rule import failure
from routing.rules.rulebook import RuleLike


def load(path: str | PathLike[str]) -> list[RuleLike]:
    """The rules in a JSON file, or the list called ``rules`` in a ``.py`` file. **A .py file is run.**"""
    path = Path(path)
    rules = _run(path) if path.suffix.lower() == ".py" else read(path, format="json")
    if not isinstance(rules, list | tuple):
        raise InputError(f"{path}: must hold a list called 'rules'")
    if not rules:
        raise InputError(f"{path}: holds no rules")
    return list(rules)


def _run(path: Path) -> object:
    source, module = read_text(path), types.ModuleType(f"cpsched rules in {path.resolve()}")
    module.__file__, sys.modules[module.__name__] = str(path), module  # data classes look their module up
    cloudpickle.register_pickle_by_value(module)  # another process cannot import it
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from error
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: {failure(error)}") from error
    return vars(module).get("rules")
