"""The outermost layer of the application, which every request and every reply passes."""

from __future__ import annotations

from collections.abc import Container

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bn2wme._server.access import Access
from bn2wme._server.refusal import Refusal
from bn2wme._server.replies import error_reply

# The templates give the length of each bar in a style attribute, which can load nothing.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """Applies the rules of access, and tells browsers to confine what they are sent.

    The `public` paths need no token, so they must tell nothing about the network.
    """

    def __init__(self, app: ASGIApp, access: Access, public: Container[str]) -> None:
        self._app, self._access, self._public = app, access, public

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        assert scope["type"] == "http", "lifespan events and WebSockets are switched off"

        async def send_confined(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers, app = Headers(scope=scope), self._app
        try:
            self._access.check_site(headers.get("host", ""), headers.get("origin"))
            if scope["path"] not in self._public:
                self._access.check_token(headers.get("authorization", ""))
        except Refusal as refusal:
            app = error_reply(refusal)
        await app(scope, receive, send_confined)
