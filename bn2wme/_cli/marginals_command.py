"""`bn2wme marginals` gives the posterior of each variable for one case."""

from __future__ import annotations

from typing import TYPE_CHECKING, TextIO

import click

from bn2wme._cli import flags
from bn2wme._cli.inputs import load_evidence, load_network, load_targets
from bn2wme._cli.messages import goes_with_messages, note, tell_outcome, text_width
from bn2wme._cli.query_flags import refuse_stray_words, target_options
from bn2wme._cli.watch import Watch
from bn2wme._output import marginal_wording
from bn2wme._output.destination import destination
from bn2wme._query.options import MarginalOptions, check_drop, check_marginal_options
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.marginals import MarginalAnswer, find_marginals
from bn2wme._search.run import after_dropping

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FORMATS = ("table", "json", "jsonl", "csv", "html", "uai")


@click.command(
    "marginals",
    short_help="The posterior of each variable, given the evidence.",
    context_settings={"allow_extra_args": True},
)
@flags.network_argument
@flags.evidence_options
@flags.likelihood_option
@flags.drop_option
@target_options("Give only these variables, and do only the work that they need.")
@flags.query_file_option
@flags.limit_options
@flags.threads_option
@flags.slices_option
@flags.encoding_option
@flags.output_options(_FORMATS)
@flags.full_option
def command(
    network: str,
    phrases: tuple[str, ...],
    evidence_files: tuple[str, ...],
    targets: list[str] | None,
    query_file: str | None,
    slices: int | None,
    encoding: str | None,
    format_name: str | None,
    output: str | None,
    full: bool,
    **given: Unpack[MarginalOptions],
) -> str:
    """Give the exact posterior of each state of the unobserved variables.

    NETWORK is a BIF, XMLBIF, Hugin NET, Netica, GeNIe, DSC or UAI file, plain or gzipped, or - for
    standard input.

    \b
    Examples:
      bn2wme marginals asia.bif -e xray=yes
      bn2wme marginals machine.bif -e flow=low --target 'fault_*' -o faults.html

    Exit codes: 0 answered; 2 bad usage, file or evidence; 3 impossible evidence; 4 stopped at a
    limit; 130 interrupted. With 4 and 130, the variables that were finished are written.
    """
    refuse_stray_words()
    format_name = flags.chosen_format(format_name, output, _FORMATS)
    if format_name == "uai" and (
        targets or query_file or given["target_faults"] or given["target_causes"]
    ):
        raise click.UsageError("uai holds every variable. Give no targets, or use another format.")
    with destination(output, [network, query_file, *evidence_files]) as stream:
        loaded = load_network(
            network, query_file, *evidence_files, encoding=encoding, slices=slices
        )
        drop = check_drop(given["drop"])
        evidence = load_evidence(loaded, phrases, evidence_files, encoding, drop)
        names = load_targets(loaded, targets, query_file, encoding)
        options = check_marginal_options(loaded, names, given)
        encoded, watch = Encoding(loaded), Watch()
        budget = Budget(options.limits, watch)
        with watch:
            evidence, options = after_dropping(encoded, evidence, options, budget)
        query = EncodedQuery(encoded, evidence, options)
        for remark in query.own_notes():
            note(remark)
        with watch:
            answer = find_marginals(query, budget)
        _write(stream, format_name, answer, full)
        already_seen = format_name == "table" and goes_with_messages(stream)
    if not already_seen:
        tell_outcome(answer.status, marginal_wording.outcome(answer))
    return answer.status


def _write(stream: TextIO, format_name: str, answer: MarginalAnswer, full: bool) -> None:
    if format_name == "table":
        from bn2wme._output.marginal_table import table_lines

        lines = table_lines(answer, width=text_width(stream), full=full)
        stream.writelines(f"{line}\n" for line in lines)
    elif format_name == "html":
        from bn2wme._output.marginal_page import page

        stream.write(page(answer))
    elif format_name == "uai":
        from bn2wme._output.uai_results import write_marginals

        write_marginals(stream, answer)
    else:
        from bn2wme._output.marginal_records import WRITERS

        WRITERS[format_name](stream, answer)
