"""The routes of the ASGI application, and the replies to whatever goes wrong in them."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from http import HTTPStatus
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

import wme_engine
from bn2wme._base.errors import Error
from bn2wme._base.quoting import quote
from bn2wme._output.network_facts import network_facts
from bn2wme._query.options import StopEvent
from bn2wme._server import page
from bn2wme._server.access import Access
from bn2wme._server.body import read_body
from bn2wme._server.guard import Guard
from bn2wme._server.keywords import Keywords, checked, keywords_of
from bn2wme._server.openapi import description
from bn2wme._server.queries import Queries
from bn2wme._server.refusal import Refusal
from bn2wme._server.replies import JSON, error_reply, json_reply
from bn2wme._server.strict_json import parse_object
from bn2wme._server.workers import Workers

_Answer = Callable[[dict[str, Any], StopEvent], str]


def application(queries: Queries, access: Access, workers: Workers) -> ASGIApp:
    """The whole application. What does not depend on a request is worked out here, once."""
    limits, files = queries.limits, page.files()

    def post(path: str, keywords: Keywords, answer: _Answer) -> Route:
        def job(body: bytes, stop: StopEvent) -> str:
            try:
                return answer(checked(parse_object(body), keywords), stop)
            except (Error, wme_engine.Error) as error:
                raise Refusal(str(error)) from None
            except MemoryError:
                message = "the server is out of memory; try again shortly, or ask for less"
                raise Refusal(message, HTTPStatus.SERVICE_UNAVAILABLE) from None

        async def endpoint(request: Request) -> Response:
            body = await read_body(request, limits.body_bytes)
            return json_reply(await workers.run(partial(job, body), request.receive))

        return Route(path, endpoint, methods=["POST"])

    only_evidence = {"evidence": keywords_of("diagnose", limits)["evidence"]}
    routes = [
        post("/api/explain", keywords_of("explain", limits), queries.explain),
        post("/api/marginals", keywords_of("marginals", limits), queries.marginals),
        post("/api/diagnose", keywords_of("diagnose", limits), queries.diagnose),
        _get("/api/network", json.dumps(network_facts(queries.network, full=False)) + "\n"),
        _get("/openapi.json", json.dumps(description(limits, access.token is not None)) + "\n"),
        post("/page/diagnosis", only_evidence, partial(page.diagnosis, queries)),
        post("/page/report", only_evidence, partial(page.report, queries)),
        _get("/page/variables", page.variables(queries)),
        *(_get(path, *file) for path, file in files.items()),
    ]
    handlers = dict.fromkeys([Refusal, HTTPException, Exception], _on_error)
    app = Starlette(routes=routes, exception_handlers=handlers)
    app.router.redirect_slashes = False
    return Guard(app, access, public=files.keys())


def _get(path: str, content: str | bytes, media_type: str = JSON) -> Route:
    async def endpoint(_request: Request) -> Response:
        return Response(content, media_type=media_type)

    return Route(path, endpoint)


async def _on_error(request: Request, error: Exception) -> Response:
    if isinstance(error, Refusal):
        return error_reply(error)
    if not isinstance(error, HTTPException):  # the framework goes on to log it
        message = "the server failed; its standard error has the details"
        return error_reply(Refusal(message, HTTPStatus.INTERNAL_SERVER_ERROR))
    route = quote(f"{request.method} {request.scope['path']}")
    message = f"there is no route {route}; /openapi.json lists the routes and their methods"
    return error_reply(Refusal(message, error.status_code, error.headers))
