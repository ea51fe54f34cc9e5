"""Compile marked functions with numba, on first use, and keep the result on disk.

A function marked `@compiled` stays plain Python, so importing it does not import numba. `native` turns
one into machine code, together with every marked function it calls. Compiled code never allocates:
it works in place on arrays that Python made, so reference counting is switched off.
"""

import hashlib
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from scheduling.compiled.routines import Routine
from scheduling.runtime import interrupts
from scheduling.runtime.collector import collector_paused

F = TypeVar("F", bound=Callable[..., Any])
D = TypeVar("D")
R = TypeVar("R")

Record: TypeAlias = Any
"""One element of a structured array. Fields are attributes; writing one writes into the array."""

Table: TypeAlias = Any
"""A structured array of `Record`s."""

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_unregistered: list[Callable[..., Any]] = []
_lock = threading.Lock()


def compiled(function: F) -> F:
    """Mark `function` as callable from compiled code."""
    _unregistered.append(function)
    return function


def table(shape: int | tuple[int, ...], fields: list[tuple[str, str]]) -> Table:
    """A structured array of zeros, with these `(name, dtype)` fields."""
    return np.zeros(shape, np.dtype(fields, align=True)).view(np.recarray)


def filled(fields: list[tuple[str, str]], rows: Sequence[tuple[Any, ...]]) -> Table:
    return np.array(rows, np.dtype(fields, align=True)).view(np.recarray)


def single(fields: list[tuple[str, str]], **values: float) -> Record:
    """A lone mutable record, for the scalars that compiled code reads and updates."""
    row = table(1, fields)[0]
    for name, value in values.items():
        row[name] = value
    return row


def native(function: Callable[[D], R], data: D) -> Callable[[], R]:
    """`function` as machine code, bound to `data`: a `NamedTuple` of arrays, records and such tuples.

    It works on those arrays in place, and releases the GIL while it runs.
    """
    with interrupts.deferred():
        from scheduling.compiled.pinned import Pinned

    pinned = Pinned(data)
    with _lock, _interruptible_between_passes(), _light_optimisation(), collector_paused():
        dispatcher = _dispatcher(function)
        dispatcher.compile((pinned._numba_type_,))
    return partial(dispatcher, pinned)


def routine(function: Callable[[D], float], data: D) -> Routine:
    """Compile `function` for `data`, as a `Routine`."""
    bound: Any = native(function, data)
    [pinned] = bound.args
    code = bound.func.overloads[pinned._numba_type_,]
    return Routine(code.library.get_pointer_to_function(code.fndesc.llvm_func_name), pinned.address, bound)


@contextmanager
def announcing(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if anything inside the block has to be compiled rather than loaded."""
    with _on_event("numba:compile", cache(announce)):
        yield


@contextmanager
def _interruptible_between_passes() -> Iterator[None]:
    """Within a pass LLVM calls back into Python, and would drop the interrupt."""
    with interrupts.deferred() as handle_signals, _on_event("numba:run_pass", handle_signals):
        yield


@contextmanager
def _on_event(kind: str, react: Callable[[], None]) -> Iterator[None]:
    with interrupts.deferred():
        from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            react()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener(kind, Listener()):
        yield


@contextmanager
def _light_optimisation() -> Iterator[None]:
    """Loops over linked lists gain little from LLVM's heavier passes, which take a quarter of the time."""
    from numba import config

    before = config.OPT, config.LOOP_VECTORIZE
    config.OPT, config.LOOP_VECTORIZE = type(config.OPT)(min(config.OPT, 2)), 0
    try:
        yield
    finally:
        config.OPT, config.LOOP_VECTORIZE = before


@cache
def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    from scheduling.compiled.cache import cache_for

    while _unregistered:
        register_jitable(**_OPTIONS)(_unregistered.pop())
    # numba names its cache file after the function, and misses edits to callees in other files.
    function.__qualname__ = f"{function.__name__}_{_digest()}"
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = cache_for(function)
    return dispatcher


@cache
def _digest() -> str:
    root = Path(__file__).parents[2]
    paths = sorted(path for package in ("routing", "scheduling") for path in (root / package).rglob("*.py"))
    # Compiled code has the constants that it imports baked in, and a kernel's are in its own folder.
    sources = [
        source
        for path, source in zip(paths, map(Path.read_bytes, paths), strict=True)
        if path.parent.name == "kernel" or b"@compiled" in source or b"numba" in source
    ]
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12]
