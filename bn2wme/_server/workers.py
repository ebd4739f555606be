"""Runs each query on a thread of its own, and calls it off when nobody is waiting for it.

The engine releases the GIL, so a slow query holds up neither the others nor the event loop. There
is no queue: a query starts at once, or is refused.
"""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus

from starlette.types import Receive

from bn2wme._query.options import StopEvent
from bn2wme._server.refusal import Refusal


class Workers:
    """A fixed number of threads. Only the event loop changes `running`, so it needs no lock."""

    def __init__(self, count: int) -> None:
        self.running = 0
        self.closing = False  # once this is set, every query ends with what it has found
        self._count = count
        self._threads = ThreadPoolExecutor(count, "query")

    async def run(self, job: Callable[[StopEvent], str], receive: Receive) -> str:
        """The job's result. `receive` is that of a request whose whole body has been read."""
        if self.running == self._count:
            raise Refusal(
                f"the server is busy with as many queries as it allows, {self._count:,} "
                "(--max-queries); try again shortly",
                HTTPStatus.SERVICE_UNAVAILABLE,
                {"Retry-After": "1"},
            )
        self.running += 1
        stop = _Stop(self)
        watcher = asyncio.create_task(stop.on_disconnect(receive))
        try:
            return await asyncio.wrap_future(self._threads.submit(job, stop))
        finally:
            stop.is_abandoned = True
            watcher.cancel()
            self.running -= 1
            assert 0 <= self.running < self._count


class _Stop:
    """The `stop` of one query."""

    def __init__(self, workers: Workers) -> None:
        self.is_abandoned = False
        self._workers = workers

    def is_set(self) -> bool:
        return self.is_abandoned or self._workers.closing

    async def on_disconnect(self, receive: Receive) -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        self.is_abandoned = True
