"""Decides who may use the server, by the Host, Origin and Authorization headers of a request.

A page on another site can make a browser send requests to this machine. Its own name is then in
Origin or, if it has pointed that name at this machine (DNS rebinding), in Host.
"""

from __future__ import annotations

import hmac
import ipaddress
import re
import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from http import HTTPStatus

from bn2wme._base.quoting import quote
from bn2wme._server.refusal import Refusal

TOKEN = re.compile(r"[A-Za-z0-9._~-]{16,}")  # fits in a header and in a link without escapes
HOST_NAME = re.compile(r"[a-z0-9._-]+", re.IGNORECASE | re.ASCII)

_HOST = re.compile(rf"(?:\[([0-9a-f:.]+)\]|({HOST_NAME.pattern}))(?::[0-9]{{1,5}})?")
_TOKEN_BYTES = 24


@dataclass(frozen=True)
class Access:
    """The rules of one server.

    Attributes:
        names: The host names that it answers to, in lower case.
        is_local: Whether it is meant to be reached only from this machine.
        token: What a request must present, if anything.
    """

    names: frozenset[str]
    is_local: bool
    token: str | None = field(repr=False)

    def __post_init__(self) -> None:
        assert self.is_local or self.token, "only a local server may go without a token"

    def check_site(self, host: str, origin: str | None) -> None:
        """Refuse a request that was addressed to another name, or sent by another site's page."""
        host = host.lower()
        if not (match := _HOST.fullmatch(host)) or not self._answers_to(match[1] or match[2]):
            raise Refusal(
                f"this server does not answer to the host {quote(host)}; use the address that it "
                "printed, or start it with --allow-host",
                HTTPStatus.FORBIDDEN,
            )
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise Refusal(
                f"a page from {quote(origin)} may not use this server", HTTPStatus.FORBIDDEN
            )

    def check_token(self, authorization: str) -> None:
        """Refuse a request without the token. The time taken does not tell how near a guess is."""
        if self.token is None:
            return
        scheme, _, given = authorization.partition(" ")
        is_right = hmac.compare_digest(given.strip().encode(), self.token.encode())
        if not (is_right and scheme.lower() == "bearer"):
            raise Refusal(
                "this server needs its token; send the header 'Authorization: Bearer TOKEN'",
                HTTPStatus.UNAUTHORIZED,
                {"WWW-Authenticate": "Bearer"},
            )

    def _answers_to(self, name: str) -> bool:
        try:
            return ipaddress.ip_address(name).is_loopback or not self.is_local
        except ValueError:
            return name in self.names


def access_rules(
    host: str, address: str, other_names: Iterable[str] = (), token: str | None = None
) -> Access:
    """The rules for a server that was told to listen on `host`, which stands for `address`.

    Other names mean that a proxy brings requests from elsewhere, even to a loopback address. A
    server that is not local gets a random token, unless it is given one.
    """
    others = {name.lower() for name in other_names}
    is_local = ipaddress.ip_address(address).is_loopback and not others
    if token is None and not is_local:
        token = secrets.token_urlsafe(_TOKEN_BYTES)
    return Access(frozenset({"localhost", host.lower(), *others}), is_local, token)
