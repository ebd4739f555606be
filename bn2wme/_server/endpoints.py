"""The two ways to answer a POST: with one JSON document, or with lines as they become ready."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from typing import Any, Generic, TypeVar

from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from bn2wme._query.options import StopEvent
from bn2wme._server.body import read_body
from bn2wme._server.keywords import Keywords, checked
from bn2wme._server.replies import JSON
from bn2wme._server.strict_json import parse_object
from bn2wme._server.workers import Workers

_Answer = TypeVar("_Answer")
_LINES = [(b"content-type", b"application/x-ndjson")]
_END = ""  # follows the last line


@dataclass(frozen=True)
class _Endpoint(Generic[_Answer]):
    workers: Workers
    body_bytes: int
    keywords: Keywords
    answer: Callable[[dict[str, Any], StopEvent], _Answer]

    def _answered(self, body: bytes, stop: StopEvent) -> _Answer:
        return self.answer(checked(parse_object(body), self.keywords), stop)


class Whole(_Endpoint[str]):
    """The slot is free again before the client has its reply, and so before it can ask again."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        body = await read_body(Request(scope, receive), self.body_bytes)
        async with self.workers.slot(receive) as slot:
            text = await slot.run(partial(self._answered, body, slot))
        await Response(text, media_type=JSON)(scope, receive, send)


class LineByLine(_Endpoint[Iterator[str]]):
    """The reply begins only with its first line, so that the query can still be refused.

    A client that does not read makes sending wait, so nothing is sent by the holder of the slot.
    """

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        body = await read_body(Request(scope, receive), self.body_bytes)
        outbox = asyncio.Queue[str]()
        sending = asyncio.create_task(_send_lines(send, outbox))
        try:
            async with self.workers.slot(receive) as slot:
                lines = await slot.run(partial(self._answered, body, slot))
                while line := await slot.run(lambda: next(lines, _END)):
                    outbox.put_nowait(line)
                    await asyncio.sleep(0)  # The line leaves before a thread competes for the GIL.
            outbox.put_nowait(_END)
            await sending
        finally:
            sending.cancel()


async def _send_lines(send: Send, outbox: asyncio.Queue[str]) -> None:
    line = await outbox.get()
    await send({"type": "http.response.start", "status": HTTPStatus.OK, "headers": _LINES})
    while line != _END:
        await send({"type": "http.response.body", "body": line.encode(), "more_body": True})
        line = await outbox.get()
    await send({"type": "http.response.body"})
