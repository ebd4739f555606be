"""Receives the body of a request, within the limits on its size and on the time that it takes."""

from __future__ import annotations

import asyncio
import re
from http import HTTPStatus

from starlette.requests import ClientDisconnect, Request

from bn2wme._output.numbers import size
from bn2wme._server import settings
from bn2wme._server.refusal import Refusal

_JSON_TYPE = re.compile(r'application/json\s*(;\s*charset="?utf-?8"?)?', re.IGNORECASE)


async def read_body(request: Request, most_bytes: int) -> bytes:
    """The bytes of a body that says it is JSON.

    A form on another site cannot claim that type, and a script there must ask for leave first.
    """
    if not _JSON_TYPE.fullmatch(request.headers.get("content-type", "")):
        raise Refusal(
            "send JSON in UTF-8, with the header 'Content-Type: application/json'",
            HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
        )
    if request.scope["query_string"]:
        raise Refusal("give the keywords in the JSON, not in the URL", HTTPStatus.BAD_REQUEST)
    _check_size(int(request.headers.get("content-length", 0)), most_bytes)
    try:
        return await asyncio.wait_for(_gathered(request, most_bytes), settings.BODY_SECONDS)
    except asyncio.TimeoutError:
        message = f"the body did not arrive within {settings.BODY_SECONDS:g} seconds"
        raise Refusal(message, HTTPStatus.REQUEST_TIMEOUT, {"Connection": "close"}) from None
    except ClientDisconnect:
        raise Refusal("the body was cut off", HTTPStatus.BAD_REQUEST) from None


async def _gathered(request: Request, most_bytes: int) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        _check_size(len(body), most_bytes)
    return bytes(body)


def _check_size(count: int, most_bytes: int) -> None:
    if count > most_bytes:
        raise Refusal(
            f"the body is larger than this server's limit of {size(most_bytes)} (--max-body)",
            HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        )
