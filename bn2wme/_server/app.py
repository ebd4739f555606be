"""The routes of the ASGI application, and the replies to whatever goes wrong in them."""

from __future__ import annotations

import json
from functools import partial
from http import HTTPStatus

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
from bn2wme._server import page
from bn2wme._server.access import Access
from bn2wme._server.endpoints import LineByLine, Whole
from bn2wme._server.guard import Guard
from bn2wme._server.keywords import keywords_of
from bn2wme._server.openapi import description
from bn2wme._server.queries import Queries
from bn2wme._server.refusal import Refusal
from bn2wme._server.replies import JSON, error_reply
from bn2wme._server.workers import Workers

_REFUSED = (Refusal, HTTPException, Error, wme_engine.Error, MemoryError)


def application(queries: Queries, access: Access, workers: Workers) -> ASGIApp:
    """The whole application. What does not depend on a request is worked out here, once."""
    limits, files, digest = queries.limits, page.files(), page.names_digest(queries.network)
    whole, line_by_line = (
        partial(Whole, workers, limits.body_bytes),
        partial(LineByLine, workers, limits.body_bytes),
    )
    only_evidence = {"evidence": keywords_of("diagnose", limits)["evidence"]}
    posts: dict[str, ASGIApp] = {
        "/api/explain": whole(keywords_of("explain", limits), queries.explain),
        "/api/marginals": whole(keywords_of("marginals", limits), queries.marginals),
        "/api/diagnose": whole(keywords_of("diagnose", limits), queries.diagnose),
        "/page/diagnosis": line_by_line(only_evidence, partial(page.diagnosis, queries, digest)),
        "/page/report": whole(only_evidence, partial(page.report, queries)),
    }
    routes = [
        *(Route(path, endpoint, methods=["POST"]) for path, endpoint in posts.items()),
        _get("/api/network", json.dumps(network_facts(queries.network, full=False)) + "\n"),
        _get("/openapi.json", json.dumps(description(limits, access.token is not None)) + "\n"),
        _get("/page/variables", page.variables(queries, digest)),
        *(_get(path, *file) for path, file in files.items()),
    ]
    handlers = dict.fromkeys([*_REFUSED, Exception], _on_error)
    app = Starlette(routes=routes, exception_handlers=handlers)
    app.router.redirect_slashes = False
    return Guard(app, access, public=files.keys())


def _get(path: str, content: str | bytes, media_type: str = JSON) -> Route:
    async def endpoint(_request: Request) -> Response:
        return Response(content, media_type=media_type)

    return Route(path, endpoint)


async def _on_error(request: Request, error: Exception) -> Response:
    return error_reply(error if isinstance(error, Refusal) else _refusal(request, error))


def _refusal(request: Request, error: Exception) -> Refusal:
    if isinstance(error, Error | wme_engine.Error):
        return Refusal(str(error))
    if isinstance(error, MemoryError):
        message = "the server is out of memory; try again shortly, or ask for less"
        return Refusal(message, HTTPStatus.SERVICE_UNAVAILABLE)
    if isinstance(error, HTTPException):
        route = quote(f"{request.method} {request.scope['path']}")
        message = f"there is no route {route}; /openapi.json lists the routes and their methods"
        return Refusal(message, error.status_code, error.headers)
    # This is a defect, which the framework goes on to log.
    message = "the server failed; its standard error has the details"
    return Refusal(message, HTTPStatus.INTERNAL_SERVER_ERROR)
