"""Hold a search's best plan so far, in memory and in its file, for whichever way the run ends."""

import threading
from pathlib import Path
from typing import Any

import cpsched


class BestPlan:
    def __init__(self, out: Path | None) -> None:
        self.out, self._lock, self._closed = out, threading.Lock(), False
        self.problem: Any = None
        self.rules: list[Any] = []
        self._plan: Any = None

    def refresh(self, plan: Any) -> None:
        from cpsched.formats.text import is_stream

        with self._lock:
            if plan is not None and plan is not self._plan and not self._closed:
                self._plan = plan
                if self.out and not is_stream(self.out):
                    cpsched.write(plan, self.out)

    def close(self, result: Any, seconds: float) -> Any:
        """The result; if the search did not get to return one, that of the last plan it reported."""
        with self._lock:
            self._closed = True
        if result is None and self._plan is not None:
            from routing.search.lns.result import Stats, result_with

            result = result_with(self._plan, Stats(seconds, interrupted=True))
        plan = None if result is None else result.plan
        if plan and self.out and (plan is not self._plan or not self.out.is_file()):
            cpsched.write(plan, self.out)
        return result
