"""numba's cache on disk, made so that no fault in it ends a run or loads the wrong code."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.core.serialize import dumps

from scheduling.runtime.notices import notify


def cache_for(function: Callable[..., Any]) -> Any:
    try:
        return _Cache(function)
    except (RuntimeError, OSError):
        _notify_unsaved("no folder for it is writable")
        return NullCache()


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(self.cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp())

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file can raise anything
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, code: Any) -> None:
        try:
            super().save_overload(signature, code)
        except OSError as error:
            _notify_unsaved(error.strerror or str(error))


class _Files(IndexDataCacheFile):  # type: ignore[misc]
    """An entry has a checksum, since damaged machine code would crash the process.

    It also has its key: the index is written first, so after a failed write it can name another entry's file.
    """

    def save(self, key: Any, data: Any) -> None:
        entry = dumps((key, data))
        super().save(key, (hashlib.sha256(entry).digest(), entry))

    def load(self, key: Any) -> Any:
        checksum, entry = super().load(key) or (None, b"")
        if hashlib.sha256(entry).digest() != checksum:
            return None
        saved_key, data = pickle.loads(entry)
        return data if saved_key == key else None

    def _load_index(self) -> Any:
        with suppress(Exception):  # a damaged index is replaced by the next save
            return dict(super()._load_index())
        return {}


def _notify_unsaved(cause: str) -> None:
    notify(
        f"the compiled search cannot be saved ({cause}), so the next run compiles it again; "
        "NUMBA_CACHE_DIR names another folder for it"
    )
