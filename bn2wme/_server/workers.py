"""Runs each query on a thread of its own, and calls it off when nobody is waiting for it.

The engine releases the GIL, so a slow query holds up neither the others nor the event loop. There
is no queue: a query starts at once, or is refused.
"""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from http import HTTPStatus
from typing import TypeVar

from starlette.types import Receive

from bn2wme._server.refusal import Refusal

_Result = TypeVar("_Result")


class Workers:
    """A fixed number of threads. Only the event loop changes `running`, so it needs no lock."""

    def __init__(self, count: int) -> None:
        self.running = 0
        self.closing = False  # once this is set, every query ends with what it has found
        self._count = count
        self._threads = ThreadPoolExecutor(count, "query")

    @asynccontextmanager
    async def slot(self, receive: Receive) -> AsyncIterator[Slot]:
        """Room for one query. `receive` is that of a request whose whole body has been read."""
        if self.running == self._count:
            raise Refusal(
                f"the server is busy with as many queries as it allows, {self._count:,} "
                "(--max-queries); try again shortly",
                HTTPStatus.SERVICE_UNAVAILABLE,
                {"Retry-After": "1"},
            )
        self.running += 1
        slot = Slot(self, self._threads)
        watcher = asyncio.create_task(slot.watch(receive))
        try:
            yield slot
        finally:
            slot.is_abandoned = True
            watcher.cancel()
            self.running -= 1
            assert 0 <= self.running < self._count


class Slot:
    """Runs the steps of one query in turn, and is that query's `stop`."""

    def __init__(self, workers: Workers, threads: ThreadPoolExecutor) -> None:
        self.is_abandoned = False
        self._workers, self._threads = workers, threads

    async def run(self, step: Callable[[], _Result]) -> _Result:
        """What the step returns on another thread."""
        return await asyncio.wrap_future(self._threads.submit(step))

    def is_set(self) -> bool:
        return self.is_abandoned or self._workers.closing

    async def watch(self, receive: Receive) -> None:
        """Wait until the client has gone, and then call the query off."""
        while (await receive())["type"] != "http.disconnect":
            pass
        self.is_abandoned = True
