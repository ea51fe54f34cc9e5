"""Import OR-Tools so that neither Ctrl-C nor highspy breaks it."""

import ctypes
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from scheduling.runtime import interrupts


class LibraryError(ImportError):
    """OR-Tools cannot be loaded into this process."""


@cache
def load(module: str) -> None:
    """Call this before an import of `module`, a part of OR-Tools."""
    with interrupts.deferred():
        try:
            _import_beside_highspy(module)
        except (ImportError, OSError) as error:
            cure = "; highspy brings a HiGHS library that clashes with it, so use highspy in another process"
            raise LibraryError(f"OR-Tools cannot be loaded: {error}" + cure * ("highspy" in sys.modules)) from None


def _import_beside_highspy(module: str) -> None:
    """Both bring a libhighs.so.1, and the linker takes whichever came first for the other's too.

    Loading OR-Tools' own by its path supplies the symbols that it then misses. highspy's are bound already.
    """
    try:
        import_module(module)
    except ImportError:
        spec = find_spec("ortools")
        if "highspy" not in sys.modules or spec is None or spec.origin is None:
            raise
        ctypes.CDLL(str(Path(spec.origin).parent / ".libs" / "libhighs.so.1"), ctypes.RTLD_GLOBAL)
        import_module(module)
