"""Makes a request to terminate act like Ctrl-C, and lets a running search take either calmly.

By default each raises KeyboardInterrupt, which removes temporary files as it unwinds.
"""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

# `timeout` and some shells signal both a process and its group, which is only one request.
_ECHO_SECONDS = 1.0

_listeners: list[Callable[[], None]] = []


@contextmanager
def termination_as_ctrl_c() -> Iterator[None]:
    """Within this, SIGTERM and SIGHUP do whatever Ctrl-C would."""
    last = -math.inf

    def terminate() -> None:
        nonlocal last
        if time.monotonic() - last < _ECHO_SECONDS:
            return
        last = time.monotonic()
        if not _listeners:
            raise KeyboardInterrupt
        _listeners[-1]()

    with _handling(signal.SIGTERM, terminate), _handling(signal.SIGHUP, terminate):
        yield


@contextmanager
def on_interrupt(listener: Callable[[], None]) -> Iterator[None]:
    """Within this, Ctrl-C calls the listener instead of raising KeyboardInterrupt."""
    with ExitStack() as stack:
        if stack.enter_context(_handling(signal.SIGINT, listener)):
            _listeners.append(listener)
            stack.callback(_listeners.pop)
        yield


@contextmanager
def _handling(number: int, handler: Callable[[], None]) -> Iterator[bool]:
    """Says whether this thread gets signals. One that is ignored, as under nohup, stays so."""
    in_charge = threading.current_thread() is threading.main_thread()
    with ExitStack() as stack:
        if in_charge and (previous := signal.getsignal(number)) not in (signal.SIG_IGN, None):
            signal.signal(number, lambda *_: handler())
            stack.callback(signal.signal, number, previous)
        yield in_charge
