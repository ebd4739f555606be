"""`bn2wme count`: a formula's value in a semiring."""

from __future__ import annotations

from collections.abc import Sequence

import click

from bn2wme._cli import flags
from bn2wme._cli.formula_flags import formula_argument, note_ending, read_formula, show_option
from bn2wme._cli.messages import show_stats
from bn2wme._cli.watch import Watch
from bn2wme._output.count_writer import FORMATS, write_count
from bn2wme._output.destination import destination
from wme_engine.formulas import SEMIRINGS, evaluate
from wme_engine.search import Limits


@click.command("count", short_help="Count a formula's models, or add them up in a semiring.")
@formula_argument
@click.option(
    "--weights",
    multiple=True,
    type=flags.input_file,
    help="A file of `LITERAL WEIGHT` lines, which are costs in min-plus and pareto. Repeat it for "
    "a vector of values, or for each objective of pareto.",
)
@show_option
@flags.encoding_option
@click.option(
    "--semiring",
    type=click.Choice(SEMIRINGS, case_sensitive=False),
    help="Default: min-plus for MaxSAT, sum-product if there are weights, or else count.",
)
@flags.limit_options
@flags.stats_option
@flags.output_options(FORMATS)
def command(
    file: str,
    weights: Sequence[str],
    show: Sequence[Sequence[range]],
    encoding: str | None,
    semiring: str | None,
    time_limit: float | None,
    memory_limit: int | None,
    stats: bool,
    format_name: str | None,
    output: str | None,
) -> str:
    """Count the models of FILE, a formula in DIMACS CNF or WCNF, without listing them. With
    weights, add up the models' weights.

    \b
    Examples:
      bn2wme count f.cnf
      bn2wme count f.cnf --semiring pareto --weights price.txt --weights time.txt
    """
    format_name = flags.chosen_format(format_name, output, FORMATS)
    if [file, *weights].count("-") > 1:
        raise click.UsageError("only one file can come from standard input.")
    with destination(output, [file, *weights]) as stream:
        formula = read_formula(file, None, show, encoding, memory_limit)
        with Watch() as watch:
            limits = Limits(time_limit, memory_limit, monitor=watch)
            result = evaluate(formula, semiring, weights, limits, encoding=encoding)
        write_count(stream, format_name, result)
    partial = "so the front is unfinished; on_front says which points are proved to be on it."
    note_ending(result.status, partial if result.partial_front else "before the value was known.")
    if stats:
        show_stats(result.stats)
    return result.status
