"""`bn2wme explain` lists the most probable explanations of one case."""

from __future__ import annotations

from typing import TYPE_CHECKING, TextIO, cast

import click

from bn2wme._cli import flags
from bn2wme._cli.commented import commented_answer
from bn2wme._cli.inputs import load_evidence, load_network, load_targets
from bn2wme._cli.messages import goes_with_messages, note, show_stats, tell_outcome, text_width
from bn2wme._cli.query_flags import query_options, refuse_stray_words
from bn2wme._cli.watch import Watch
from bn2wme._output import wording
from bn2wme._output.destination import destination
from bn2wme._query.options import QueryOptions, check_drop, check_options
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.commentary import SUGGESTIONS, Commentary, named_tests, normal_targets
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.follow_ups.ties import has_runner_up, last_is_tied
from bn2wme._search.run import after_dropping, answer_pages

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FORMATS = ("table", "json", "jsonl", "csv", "html", "uai")
_FOR_PEOPLE = ("table", "html")
_WRITTEN_WHOLE = (*_FOR_PEOPLE, "uai")
_ROWS_ONLY = ("jsonl", "csv", "uai")


@click.command(
    "explain",
    short_help="The most probable explanations of the evidence.",
    context_settings={"allow_extra_args": True},
)
@flags.network_argument
@flags.evidence_options
@query_options
@flags.query_file_option
@flags.threads_option
@click.option(
    "--why",
    "reasons",
    is_flag=True,
    help="Show the table entries that put each runner-up behind the best, and how much each "
    "finding favours the best over the second.",
)
@click.option(
    "--suggest",
    "suggestions",
    type=flags.count,
    metavar="N",
    help="Name the N unobserved variables whose observation would best separate the explanations.",
)
@click.option(
    "--test",
    "test_names",
    multiple=True,
    metavar="VAR",
    help="Suggest only among these variables. Repeat it, or give a pattern. It implies "
    f"--suggest {SUGGESTIONS}.",
)
@click.option(
    "--cost",
    type=flags.input_file,
    help="Rows of variable,state,cost, or JSON. List the Pareto front: the explanations that no "
    "other beats in both probability and cost.",
)
@flags.slices_option
@flags.encoding_option
@flags.output_options(_FORMATS)
@flags.full_option
@flags.stats_option
def command(
    network: str,
    phrases: tuple[str, ...],
    evidence_files: tuple[str, ...],
    k: int | None,
    reasons: bool,
    suggestions: int | None,
    test_names: tuple[str, ...],
    query_file: str | None,
    slices: int | None,
    encoding: str | None,
    format_name: str | None,
    output: str | None,
    full: bool,
    stats: bool,
    **given: Unpack[QueryOptions],
) -> str:
    """List the most probable states of the unobserved variables, best first.

    NETWORK is a BIF, XMLBIF, Hugin NET, Netica, GeNIe, DSC or UAI file, plain or gzipped, or - for
    standard input.

    \b
    Examples:
      bn2wme explain asia.bif -e xray=yes -k 5
      bn2wme explain machine.bif -e flow=low --target 'fault_*' --mass 0.9 --why

    Exit codes: 0 answered; 2 bad usage, file or evidence; 3 impossible evidence; 4 stopped at a
    limit; 130 interrupted. With 4 and 130, what was found is written.
    """
    refuse_stray_words()
    cost = cast("str | None", given["cost"])
    format_name = flags.chosen_format(format_name, output, _FORMATS)
    if test_names and suggestions is None:
        suggestions = SUGGESTIONS
    commented = reasons or suggestions is not None
    if commented and format_name in _ROWS_ONLY:
        raise click.UsageError(
            f"{format_name} has no place for --why, --suggest or --test. Use table, json or html."
        )
    needs_total = given["posterior"] or given["threshold"] is not None or given["mass"] is not None
    if format_name == "uai" and not needs_total:
        given["posterior"] = False  # the format has no place for it
    with destination(output, [network, cost, query_file, *evidence_files]) as stream:
        loaded = load_network(
            network, cost, query_file, *evidence_files, encoding=encoding, slices=slices
        )
        drop = check_drop(given["drop"])
        evidence = load_evidence(loaded, phrases, evidence_files, encoding, drop)
        names = cast("list[str] | None", given["targets"])
        given["targets"] = load_targets(loaded, names, query_file, encoding)
        options = check_options(loaded, k, given, encoding=encoding)
        tests = named_tests(loaded, list(test_names) or None)
        encoded, watch = Encoding(loaded), Watch()
        budget = Budget(options.limits, watch)
        with watch:
            evidence, options = after_dropping(encoded, evidence, options, budget)
        query = EncodedQuery(encoded, evidence, options)
        for remark in query.own_notes():
            note(remark)
        if commented or format_name in _WRITTEN_WHOLE:
            with watch:
                for_people = format_name in _FOR_PEOPLE
                # The normal states come first, since a search may take all the time that is left.
                normal = normal_targets(query, budget) if for_people else None
                answer, commentary = commented_answer(query, budget, reasons, suggestions, tests)
                if for_people:
                    commentary = commentary._replace(
                        tied=last_is_tied(answer, budget), normal=normal
                    )
                if for_people and commented:
                    commentary = commentary._replace(has_runner_up=has_runner_up(answer, budget))
                html = _page(answer, commentary, budget) if format_name == "html" else None
            if html is None:
                _write(stream, format_name, answer, commentary, full)
            else:
                stream.write(html)
        else:
            answer, commentary = _stream(stream, format_name, query, budget, watch), Commentary()
        already_seen = format_name == "table" and goes_with_messages(stream)
    if not already_seen:
        tell_outcome(answer.status, wording.outcome(answer))
        for part in commentary.unfinished:
            note(wording.UNFINISHED[part])
    if stats and answer.report is not None:
        show_stats(answer.report)
    return answer.status


def _page(answer: Answer, commentary: Commentary, budget: Budget) -> str:
    from bn2wme._output.page import page

    return page(answer, commentary, budget)


def _write(
    stream: TextIO, format_name: str, answer: Answer, commentary: Commentary, full: bool
) -> None:
    if format_name == "table":
        from bn2wme._output.table import table_lines

        lines = table_lines(answer, commentary, width=text_width(stream), full=full)
        stream.writelines(f"{line}\n" for line in lines)
    elif format_name == "uai":
        from bn2wme._output.uai_results import write_explanations

        write_explanations(stream, answer)
    else:
        from bn2wme._output.records import WRITERS

        writer = WRITERS[format_name](stream, answer.query)
        writer.page(answer)
        writer.finish(answer, commentary)


def _stream(
    stream: TextIO, format_name: str, query: EncodedQuery, budget: Budget, watch: Watch
) -> Answer:
    """Write each page as it is found, and return the last."""
    from bn2wme._output.records import WRITERS

    writer = WRITERS[format_name](stream, query)
    with watch:
        for page in answer_pages(query, budget):
            if stream.isatty():
                watch.clear()
            writer.page(page)
    writer.finish(page, Commentary())
    return page
