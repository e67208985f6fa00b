"""The same work for many items, shared among the cores when that saves time."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[Sequence[Any]], Iterable[Any]]

MOST_WORKERS = 4  # each holds its own numpy, and a hub has other users
# The seconds of work that repay a worker's start. A new Python must import everything again.
_WORTH = {"fork": 0.2, "spawn": 2.0}
_function: Callable[[Any], Any]


def each(
    function: Callable[[Item], Result], items: Sequence[Item], progress: Progress = iter, *, seconds: float
) -> Iterator[Result]:
    """`function` of each item, in order. `seconds` is a rough time for one.

    The function may run in another process: it must be a module's own, or a `partial` of one, and whatever it
    takes, returns and raises must pickle.
    """
    method = _start_method()
    workers = min(_cores(), MOST_WORKERS, len(items), int(len(items) * seconds / _WORTH[method]))
    if workers < 2:
        yield from map(function, progress(items))
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, multiprocessing.get_context(method), _begin, (function,))
    try:
        with _script_hidden():
            results = pool.map(_call, items, chunksize=max(1, int(0.05 / seconds)))
        for _ in progress(items):
            yield next(results)
    finally:
        pool.shutdown(cancel_futures=True)


def _start_method() -> str:
    # A fork starts at once, but is safe only on Linux and with no other thread.
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _script_hidden() -> Iterator[None]:
    """A new Python would run the caller's own script again, unless it cannot see one."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _begin(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the command's to report
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker left behind by a killed command would go on holding the course's lock."""
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call(item: Any) -> Any:
    return _function(item)
