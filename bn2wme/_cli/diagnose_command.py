"""`bn2wme diagnose` says which faults are present, what looks wrong, and what to test next."""

from __future__ import annotations

from typing import TYPE_CHECKING, TextIO

import click

from bn2wme._cli import flags
from bn2wme._cli.diagnosis_flags import diagnosis_options
from bn2wme._cli.inputs import load_evidence, load_network
from bn2wme._cli.messages import goes_with_messages, note, tell_outcome, text_width
from bn2wme._cli.query_flags import refuse_stray_words
from bn2wme._cli.watch import Watch
from bn2wme._output import diagnosis_wording
from bn2wme._output.destination import destination
from bn2wme._query.options import DiagnosisOptions, check_diagnosis_options, check_drop
from bn2wme._search.budget import Budget
from bn2wme._search.encoding import Encoding
from bn2wme._search.faults.results import DiagnosisAnswer
from bn2wme._search.faults.roles import choose_roles, query_over_faults
from bn2wme._search.faults.run import diagnose
from bn2wme._search.run import after_dropping

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FORMATS = ("table", "json", "jsonl", "csv", "html")


@click.command(
    "diagnose",
    short_help="The likely faults, the suspect findings and the best next tests.",
    context_settings={"allow_extra_args": True},
)
@flags.network_argument
@flags.evidence_options
@flags.likelihood_option
@flags.drop_option
@diagnosis_options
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
    faults: tuple[str, ...],
    tests: tuple[str, ...],
    normal: tuple[str, ...],
    test_costs: str | None,
    k: int | None,
    slices: int | None,
    encoding: str | None,
    format_name: str | None,
    output: str | None,
    full: bool,
    **given: Unpack[DiagnosisOptions],
) -> str:
    """Give each fault's posterior, the likeliest combinations of faults, the findings that clash
    with the others, and the tests that would tell the most.

    NETWORK is a BIF, XMLBIF, Hugin NET, Netica, GeNIe, DSC or UAI file, plain or gzipped, or - for
    standard input.

    \b
    Examples:
      bn2wme diagnose machine.xdsl -e flow=low,noise=grinding
      bn2wme diagnose machine.bif -e flow=low --fault 'fault_*' --test-costs costs.csv

    Exit codes: 0 answered; 2 bad usage, file or evidence; 3 impossible evidence; 4 stopped at a
    limit; 130 interrupted. With 4 and 130, the parts that were finished are written.
    """
    refuse_stray_words("fault its own --fault")
    format_name = flags.chosen_format(format_name, output, _FORMATS)
    with destination(output, [network, test_costs, *evidence_files]) as stream:
        loaded = load_network(
            network, test_costs, *evidence_files, encoding=encoding, slices=slices
        )
        drop = check_drop(given["drop"])
        evidence = load_evidence(loaded, phrases, evidence_files, encoding, drop)
        options = check_diagnosis_options(loaded, k, given)
        encoded, watch = Encoding(loaded), Watch()
        budget = Budget(options.limits, watch)
        with watch:
            evidence, options = after_dropping(encoded, evidence, options, budget)
        named_faults, named_tests = list(faults) or None, list(tests) or None
        roles = choose_roles(
            evidence, named_faults, named_tests, normal, test_costs, encoding=encoding
        )
        query = query_over_faults(encoded, evidence, options, roles)
        for remark in query.own_notes():
            note(remark)
        with watch:
            answer = diagnose(query, roles, budget)
            html = _page(answer, budget) if format_name == "html" else None
        if html is None:
            _write(stream, format_name, answer, full)
        else:
            stream.write(html)
        already_seen = format_name == "table" and goes_with_messages(stream)
    if not already_seen:
        tell_outcome(answer.status, diagnosis_wording.outcome(answer))
    return answer.status


def _page(answer: DiagnosisAnswer, budget: Budget) -> str:
    from bn2wme._output.diagnosis_page import page

    return page(answer, budget)


def _write(stream: TextIO, format_name: str, answer: DiagnosisAnswer, full: bool) -> None:
    if format_name == "table":
        from bn2wme._output.diagnosis_table import table_lines

        lines = table_lines(answer, width=text_width(stream), full=full)
        stream.writelines(f"{line}\n" for line in lines)
    else:
        from bn2wme._output.diagnosis_records import WRITERS

        WRITERS[format_name](stream, answer)
