"""Our two internal packages have common names, which a user's own files can hide."""

from importlib.util import find_spec
from pathlib import Path


def refuse() -> None:
    home = Path(__file__).resolve().parent.parent
    for name in ("routing", "scheduling"):
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve() != home / name / "__init__.py":
            raise ImportError(
                f"{spec.origin} shadows cpsched's own {name!r} package; rename it, or run from another folder"
            )
