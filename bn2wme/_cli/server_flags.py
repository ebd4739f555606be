"""The flags that say who may use a server, and how much they may ask of it."""

from __future__ import annotations

import click

from bn2wme._cli.flags import count, seconds, size_in_bytes, together
from bn2wme._server.access import HOST_NAME, TOKEN
from bn2wme._server.settings import ServerLimits

_USUAL = ServerLimits()


def _host_name(text: str) -> str:
    if not HOST_NAME.fullmatch(text):
        raise click.BadParameter(f"{text!r} is not a host name. Write it like lab.example.org.")
    return text


def _token(text: str) -> str:
    if not TOKEN.fullmatch(text):
        raise click.BadParameter("a token is 16 or more letters, digits and marks from -._~")
    return text


access_options = together(
    click.option(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="Where to listen. Default: 127.0.0.1, which only this machine can reach. Any address "
        "but a loopback one demands a token.",
    ),
    click.option(
        "--port",
        type=click.IntRange(0, 65535),
        default=8000,
        metavar="N",
        help="Default: 8000. With 0, a free one is chosen and printed.",
    ),
    click.option(
        "--allow-host",
        "other_names",
        type=_host_name,
        multiple=True,
        metavar="NAME",
        help="Answer to this host name too, as behind a proxy. Repeatable. It demands a token.",
    ),
    click.option(
        "--token",
        type=_token,
        envvar="BN2WME_TOKEN",
        metavar="TEXT",
        help="Demand this token, even on loopback. BN2WME_TOKEN sets it out of other users' sight. "
        "Default: where one is needed, a random one is printed.",
    ),
)

server_limit_options = together(
    click.option(
        "--time-limit",
        type=seconds,
        default=f"{_USUAL.time_limit:g}",
        metavar="SECONDS",
        help=f"For each query. A request may ask for less. Default: {_USUAL.time_limit:g}.",
    ),
    click.option(
        "--memory-limit",
        type=size_in_bytes,
        default=str(_USUAL.memory_limit),
        metavar="SIZE",
        help=f"For each query, likewise. Default: {_USUAL.memory_limit >> 20}M.",
    ),
    click.option(
        "--threads",
        type=count,
        default=str(_USUAL.threads),
        metavar="N",
        help=f"For each query, likewise. Default: {_USUAL.threads}.",
    ),
    click.option(
        "--max-k",
        type=count,
        default=str(_USUAL.k),
        metavar="N",
        help="The most explanations in a reply, whether k, a threshold, a mass or costs ask for "
        f"them. Default: {_USUAL.k}.",
    ),
    click.option(
        "--max-queries",
        type=count,
        default=str(_USUAL.queries),
        metavar="N",
        help=f"The most queries at once. More are refused. Default: {_USUAL.queries}.",
    ),
    click.option(
        "--max-body",
        type=size_in_bytes,
        default=str(_USUAL.body_bytes),
        metavar="SIZE",
        help=f"The largest request. Default: {_USUAL.body_bytes >> 20}M.",
    ),
)
