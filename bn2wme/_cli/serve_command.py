"""`bn2wme serve` offers a page for diagnosing step by step, and JSON routes for other programs."""

from __future__ import annotations

import importlib.util
import math

import click

from bn2wme._base.errors import Error, EvidenceError
from bn2wme._cli import flags
from bn2wme._cli.diagnosis_flags import diagnosis_options
from bn2wme._cli.inputs import load_network
from bn2wme._cli.messages import note, say
from bn2wme._cli.server_flags import access_options, server_limit_options
from bn2wme._cli.signals import on_interrupt
from bn2wme._network import Network
from bn2wme._query.evidence import Evidence
from bn2wme._query.normal_states import resolve_normal
from bn2wme._query.observation_costs import resolve_test_costs
from bn2wme._query.targets import named_variables
from bn2wme._search.faults.roles import choose_roles
from bn2wme._server.access import access_rules
from bn2wme._server.settings import DiagnosisDefaults, ServerLimits

_EXTRA = ("starlette", "uvicorn")


@click.command(
    "serve",
    short_help="Diagnose step by step in a browser, and answer other programs.",
)
@flags.network_argument
@access_options
@diagnosis_options
@server_limit_options
@flags.slices_option
@flags.encoding_option
def command(
    network: str,
    host: str,
    port: int,
    other_names: tuple[str, ...],
    token: str | None,
    faults: tuple[str, ...],
    tests: tuple[str, ...],
    normal: tuple[str, ...],
    test_costs: str | None,
    k: int | None,
    time_limit: float,
    memory_limit: int,
    threads: int,
    max_k: int,
    max_queries: int,
    max_body: int,
    slices: int | None,
    encoding: str | None,
) -> str:
    """Serve a page on which the diagnosis of NETWORK follows each finding, until Ctrl-C.

    Other programs can POST the Python keywords as JSON to /api/explain, /api/marginals and
    /api/diagnose, and get the JSON of those commands. /openapi.json describes the routes.
    It needs the extra 'serve'. Beside the limits below, a request has 10 s to arrive, 1,000
    characters for each pattern or phrase, and 1 s to match the names in each keyword.

    \b
    Examples:
      bn2wme serve machine.xdsl
      bn2wme serve machine.bif --fault 'fault_*' --port 0

    Exit codes: 2 bad usage, file, host or port; 130 stopped by Ctrl-C.
    """
    if not all(map(importlib.util.find_spec, _EXTRA)):
        raise Error("the server is not installed; add it with: pip install 'bn2wme[serve]'")
    from bn2wme._server.listening import Server, listen, url_of
    from bn2wme._server.queries import Queries

    if math.isinf(time_limit):
        raise click.UsageError("a server needs a finite --time-limit, such as 1h.")
    if k is not None and k > max_k:
        raise click.UsageError(f"-k is above --max-k, which is {max_k:,}. Raise that too.")
    limits = ServerLimits(time_limit, memory_limit, threads, max_k, max_queries, max_body)
    with listen(host, port) as listener:
        loaded = load_network(network, test_costs, encoding=encoding, slices=slices)
        defaults = _diagnosis_defaults(loaded, faults, tests, normal, test_costs, encoding)
        access = access_rules(host, listener.getsockname()[0], other_names, token)
        server = Server(Queries(loaded, limits, {**defaults, "k": k}), access)
        if not access.is_local:
            note("other machines can use this server with its token, and nothing is encrypted")
        with on_interrupt(server.stop):
            # A browser does not send what follows the #, and the page removes it at once.
            made_up = f"#token:{access.token}" if access.token != token else ""
            click.echo(f"{url_of(listener)}{made_up}")
            say("Open that address in a browser. Ctrl-C stops the server.")
            server.run([listener])
    return "interrupted"


def _diagnosis_defaults(
    network: Network,
    faults: tuple[str, ...],
    tests: tuple[str, ...],
    normal: tuple[str, ...],
    test_costs: str | None,
    encoding: str | None,
) -> DiagnosisDefaults:
    """Check the flags of a diagnosis now. The file of costs is read here, and never again."""
    named_variables(network, [*faults, *tests])
    resolve_normal(network, normal)
    costs, notes = None, list[str]()
    if test_costs is not None:
        by_index = resolve_test_costs(network, test_costs, notes, encoding)
        costs = {network.variables[variable]: cost for variable, cost in by_index.items()}
    named_faults, named_tests = list(faults) or None, list(tests) or None
    try:
        notes += choose_roles(Evidence(network), named_faults, named_tests, normal, costs).notes
    except EvidenceError as error:  # the other routes are of use all the same
        notes.append(f"the page cannot diagnose: {error}")
    for text in notes:
        note(text)
    return {"faults": named_faults, "tests": named_tests, "normal": normal, "test_costs": costs}
