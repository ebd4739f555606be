"""`bn2wme batch` answers every row of a file. It imports pandas only once it runs."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click
from click.core import ParameterSource

from bn2wme._base.quoting import counted
from bn2wme._cli import flags
from bn2wme._cli.inputs import load_evidence, load_network, load_targets
from bn2wme._cli.messages import BAD_INPUT, note
from bn2wme._cli.query_flags import query_options
from bn2wme._cli.watch import Watch
from bn2wme._output.destination import destination
from bn2wme._query.evidence import Evidence
from bn2wme._query.options import (
    DEFAULTS,
    MARGINAL_DEFAULTS,
    Options,
    QueryOptions,
    check_drop,
    check_options,
)
from bn2wme._search.encoding import Encoding

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from bn2wme._batch.files.source import Source
    from bn2wme._batch.files.writers import Writer
    from bn2wme._batch.schema import Schema

_FORMATS = ("csv", "tsv", "jsonl", "parquet")


@click.command("batch", short_help="Explanations or marginals for every row of a table of cases.")
@flags.network_argument
@click.argument("cases", type=click.Path(allow_dash=True, readable=False))
@flags.evidence_options
@query_options
@flags.query_file_option
@click.option(
    "--cost",
    type=flags.input_file,
    help="Rows of variable,state,cost, or JSON. List each row's Pareto front, as explain does.",
)
@click.option(
    "--marginals",
    multiple=True,
    metavar="VAR",
    help="In place of explanations, write the posterior of each state of VAR. Repeat it, or give a "
    "pattern like 'fault_*'.",
)
@flags.threads_option
@click.option(
    "-j",
    "--jobs",
    type=flags.whole_number(-1),
    default=1,
    metavar="N",
    help="Solve rows on N threads, or with -1 on every processor. The answers are the same. "
    "Default: 1.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Solve rows on this Dask cluster.")
@click.option(
    "--keep-blank-rows",
    is_flag=True,
    help="Take a row of empty cells as a case with nothing observed, instead of skipping it.",
)
@click.option(
    "--sheet",
    metavar="NAME",
    help="The sheet of an .xlsx workbook. Default: the only one that names a variable.",
)
@flags.slices_option
@flags.encoding_option
@flags.output_options(_FORMATS)
@click.option(
    "--resume/--restart",
    default=True,
    help="Finish an interrupted run to the same output file (the default), or discard it.",
)
def command(
    network: str,
    cases: str,
    phrases: tuple[str, ...],
    evidence_files: tuple[str, ...],
    k: int | None,
    marginals: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    keep_blank_rows: bool,
    sheet: str | None,
    query_file: str | None,
    slices: int | None,
    encoding: str | None,
    format_name: str | None,
    output: str | None,
    resume: bool,
    **given: Unpack[QueryOptions],
) -> str | int:
    """Explain each row of CASES, and write a line for each explanation.

    With --marginals, write one line of posteriors for each row instead.

    CASES is CSV, TSV, JSON Lines, .xlsx, Parquet or a folder of Parquet files, or - for standard
    input. It has a column for each observed variable. An empty cell, NA or ? is not observed. Other
    columns are carried through.

    --evidence holds for every row, the time limit for each row, and the memory limit for each job.

    \b
    Examples:
      bn2wme batch asia.bif patients.csv -k 3 -o explained.csv
      bn2wme batch machine.bif log.parquet --target 'fault_*' -j 4 -o out.parquet
      bn2wme batch asia.bif patients.csv --marginals lung --marginals tub

    A bad or impossible row gets its own status and message. Exit codes: 0 done; 2 bad usage or
    file, or only bad and impossible rows; 3 only impossible rows; 4 some row stopped at a limit;
    130 interrupted. With -o, the same command then resumes.
    """
    from bn2wme._batch.files import open_cases, writer_for
    from bn2wme._batch.files.journal import identity, open_journal, replaces_a_file

    cost = cast("str | None", given["cost"])
    format_name = flags.chosen_format(format_name, output, _FORMATS)
    inputs = [network, cases, cost, query_file, *evidence_files]
    to_file = replaces_a_file(output, inputs)
    if format_name == "parquet" and not to_file:
        raise click.UsageError("Parquet needs a file. Name one with -o.")
    if output and to_file and Path(cases).resolve() in Path(output).resolve().parents:
        raise click.UsageError(
            "the output is inside the folder of cases, and would be read as cases the next time. "
            "Choose another folder."
        )
    if not jobs or (jobs != 1 and scheduler is not None):
        raise click.UsageError("give --jobs a number from 1 up, or -1, and not with --scheduler.")
    if marginals:
        _refuse_options_of_explanations()
    loaded = load_network(network, *inputs[1:], encoding=encoding, slices=slices)
    shared = load_evidence(loaded, phrases, evidence_files, encoding, check_drop(given["drop"]))
    names = marginals or cast("list[str] | None", given["targets"])
    given["targets"] = load_targets(loaded, names, query_file, encoding)
    options = check_options(loaded, k, given, encoding=encoding)

    with open_cases(
        loaded, cases, keep_blank_rows=keep_blank_rows, encoding=encoding, sheet=sheet
    ) as source:
        schema = _schema(options, source.headings, shared, bool(marginals))
        for remark in source.notes + schema.doubts() + schema.column_notes():
            note(remark)
        if output is None or not to_file:
            with destination(output) as stream:
                writer = writer_for(format_name, schema, source.types, stream.isatty())

                def write(data: bytes, _: object) -> None:
                    stream.buffer.write(data)
                    stream.buffer.flush()

                done = _run(source, writer, write, Counter(), jobs, scheduler, not stream.isatty())
            return _outcome(done, source.rows, "")

        writer = writer_for(format_name, schema, source.types, terminal=False)
        layout = f"marginals as {format_name}" if marginals else format_name
        run = identity(source.path, options, shared, layout, keep_blank_rows, encoding)
        with open_journal(output, run, resume=resume) as journal:
            if journal.statuses:
                note(f"resuming after the {counted(journal.statuses.total(), 'row')} already done")
            done = _run(source, writer, journal.append, journal.statuses, jobs, scheduler, True)
            if done.total() == source.rows:
                with destination(output, inputs) as stream:
                    writer.publish(journal.written(), stream.buffer)
                journal.remove()
        kept = f" They are in {journal.path}, and the same command resumes." if done else ""
        return _outcome(done, source.rows, kept)


def _refuse_options_of_explanations() -> None:
    context = click.get_current_context()
    unfit = {"k", *DEFAULTS}.difference(MARGINAL_DEFAULTS)
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.name in unfit and source is not ParameterSource.DEFAULT:
            flag = "/".join([*option.opts, *option.secondary_opts])
            raise click.UsageError(
                f"{flag} is an option of explanations, which --marginals replaces. "
                "Leave one of them out."
            )


def _schema(
    options: Options, headings: Iterable[Hashable], shared: Evidence, marginals: bool
) -> Schema:
    from bn2wme._batch.explanation_schema import ExplanationSchema
    from bn2wme._batch.explanation_solver import ExplanationSolver
    from bn2wme._batch.marginal_schema import MarginalSchema
    from bn2wme._batch.marginal_solver import MarginalSolver

    encoding = Encoding(shared.network)
    if marginals:
        return MarginalSchema(MarginalSolver(encoding, options), headings, shared)
    return ExplanationSchema(ExplanationSolver(encoding, options), headings, shared)


def _run(
    source: Source,
    writer: Writer,
    write: Callable[[bytes, Counter[str] | None], None],
    done: Counter[str],
    jobs: int,
    scheduler: str | None,
    progress: bool,
) -> Counter[str]:
    """Go on from the rows that are done, to the end or to Ctrl-C."""
    from bn2wme._batch.dispatch import open_workers, thread_count
    from bn2wme._batch.files.conversion import answered
    from bn2wme._batch.solver import Stopped

    with ExitStack() as stack, suppress(Stopped):
        client = None
        if scheduler is not None:
            from bn2wme._batch.cluster import connect

            client = stack.enter_context(connect(scheduler))
        watch = stack.enter_context(Watch(progress=False))
        workers = stack.enter_context(
            open_workers(
                writer.schema.solver, thread_count(jobs), client, lambda: watch.interrupted
            )
        )
        advance = stack.enter_context(_progress_bar(source.rows - done.total(), progress))
        for data, statuses in answered(source, done.total(), writer, workers):
            write(data, statuses)
            if statuses is None:
                continue
            done = done + statuses
            advance(statuses.total())
            if watch.interrupted:
                break
    return done


@contextmanager
def _progress_bar(rows: int, wanted: bool) -> Iterator[Callable[[int], None]]:
    if not (wanted and rows and sys.stderr is not None and sys.stderr.isatty()):
        yield lambda _: None
        return
    bar: Any = click.progressbar(length=rows, label="rows", show_pos=True, file=sys.stderr)
    with bar:
        yield bar.update


def _outcome(done: Counter[str], rows: int, kept: str) -> str | int:
    if set(done) - {"complete"}:
        counts = ", ".join(f"{count:,} {status}" for status, count in done.most_common())
        note(f"rows by status: {counts}. The message column gives the reasons.")
    if done.total() < rows:
        note(f"interrupted with {done.total():,} of {counted(rows, 'row')} finished.{kept}")
        return "interrupted"
    if done["time_limit"] or done["memory_limit"] or done["too_costly"]:
        return "time_limit"
    if done["complete"] or not rows:
        return "complete"
    return BAD_INPUT if done["bad_evidence"] else "impossible_evidence"
