"""Opens the server's socket, and runs the application on it until it is told to stop."""

from __future__ import annotations

import errno
import ipaddress
import socket
from collections.abc import Generator
from contextlib import contextmanager

import uvicorn

from bn2wme._base.errors import Error
from bn2wme._base.quoting import quote
from bn2wme._server.access import Access
from bn2wme._server.app import application
from bn2wme._server.queries import Queries
from bn2wme._server.workers import Workers

_CLOSING_SECONDS = 2  # for the last replies to be sent
_HOST_ADVICE = "give --host an address of this machine, such as 127.0.0.1"
_PORT_ADVICE = "choose another --port, or 0 for any that is free"


def listen(host: str, port: int) -> socket.socket:
    """A socket that already accepts connections. IPv4 is preferred for a name that has both."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, ValueError):
        raise Error(f"there is no host {quote(host)}; {_HOST_ADVICE}") from None
    family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    # asyncio turns off Nagle's algorithm, which delays replies, only if the protocol is named.
    listener = socket.socket(family, kind, protocol)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen()
    except OSError as error:
        listener.close()
        advice = _PORT_ADVICE if error.errno in (errno.EADDRINUSE, errno.EACCES) else _HOST_ADVICE
        reason = str(error.strerror).lower()
        raise Error(f"cannot listen on port {port} of {quote(host)}: {reason}; {advice}") from None
    return listener


def url_of(listener: socket.socket) -> str:
    """Where a browser on this machine finds the page."""
    text, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(text)
    if address.is_unspecified:  # it listens on every address
        text = "127.0.0.1" if address.version == 4 else "::1"
    return f"http://{text if address.version == 4 else f'[{text}]'}:{port}/"


class Server(uvicorn.Server):
    """Logs no request, and leaves signals to its caller. `run([listener])` returns after `stop`."""

    def __init__(self, queries: Queries, access: Access) -> None:
        self.workers = Workers(queries.limits.queries)
        config = uvicorn.Config(
            application(queries, access, self.workers),
            interface="asgi3",
            lifespan="off",
            ws="none",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_CLOSING_SECONDS,
        )
        super().__init__(config)

    def stop(self) -> None:
        """End the queries with what they have found, and then close. Any thread may call this."""
        self.workers.closing = self.should_exit = True

    @contextmanager
    def capture_signals(self) -> Generator[None, None, None]:
        yield
