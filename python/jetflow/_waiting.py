"""Waits for the library in a way that Ctrl-C can end, and shows its progress meanwhile."""
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
ProgressCallback = Callable[[float, str], object]

POLL_SECONDS = 0.05
QUIET_SECONDS = 0.5
BAR_WIDTH = 24


def interruptibly(work: Callable[[], T], stop: Callable[[], None], meanwhile: Callable[[], object] = lambda: None) -> T:
    """Does `work` on a thread of its own, as Python handles signals only between the calling thread's steps.

    An interrupted call returns at once. The thread keeps the data alive until it has stopped, and Python waits for it
    before it exits.
    """
    outcome: Future[T] = Future()

    def serve() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=serve, name="jetflow", daemon=False).start()
        while not wait([outcome], POLL_SECONDS).done:
            meanwhile()
    except BaseException:
        stop()
        raise
    return outcome.result()


def _is_watched() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)


@contextmanager
def progress_display(wish: bool | ProgressCallback | None) -> Iterator[ProgressCallback]:
    """The user's own callback, or a bar on standard error that appears late and is wiped at the end."""
    if callable(wish):
        yield wish
        return
    start, shown = time.monotonic(), ""

    def replace_line(line: str) -> None:
        nonlocal shown
        if line != shown:
            sys.stderr.write(f"\r{line:<{len(shown)}}" + ("" if line else "\r"))
            sys.stderr.flush()
            shown = line

    def draw(share: float, stage: str) -> None:
        if time.monotonic() - start > QUIET_SECONDS and (_is_watched() if wish is None else wish):
            replace_line(f"[{'#' * int(share * BAR_WIDTH):<{BAR_WIDTH}}] {share:4.0%}  {stage:.46}")

    try:
        yield draw
    finally:
        replace_line("")
