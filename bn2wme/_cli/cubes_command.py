"""`bn2wme cubes`: a formula's models as disjoint partial assignments."""

from __future__ import annotations

from collections.abc import Sequence

import click

from bn2wme._base.quoting import counted
from bn2wme._cli import flags
from bn2wme._cli.formula_flags import formula_options, read_formula
from bn2wme._cli.messages import note, show_stats
from bn2wme._cli.watch import Watch
from bn2wme._output.cube_writer import digits, write_counts, write_cubes
from bn2wme._output.destination import destination
from bn2wme._output.model_writer import FORMATS
from wme_engine import Cubes
from wme_engine.formulas import ENTAILMENTS, Cover, fits, shown_weights
from wme_engine.search import Limits


@click.command("cubes", short_help="Cover a formula's models with disjoint partial assignments.")
@formula_options
@click.option(
    "--count", "only_count", is_flag=True, help="Give only the numbers of cubes and of models."
)
@click.option(
    "--entailment",
    type=click.Choice(ENTAILMENTS, case_sensitive=False),
    default=ENTAILMENTS[0],
    show_default=True,
    help="How to recognise a cube. Under a projection, later tests can give fewer, more slowly.",
)
@flags.limit_options
@flags.stats_option
@flags.output_options(FORMATS)
def command(
    file: str,
    weights: str | None,
    show: Sequence[Sequence[range]],
    encoding: str | None,
    only_count: bool,
    entailment: str,
    time_limit: float | None,
    memory_limit: int | None,
    stats: bool,
    format_name: str | None,
    output: str | None,
) -> str:
    """List the models of FILE, a formula in DIMACS CNF, as cubes. A cube fixes some variables and
    leaves the rest free, and each model lies in exactly one. With weights, each cube has the total
    and the best weight of its models.

    \b
    Example:
      bn2wme cubes f.cnf --show 1-20 --entailment sat
    """
    format_name = flags.chosen_format(format_name, output, FORMATS)
    with destination(output, [file, weights]) as stream:
        formula = read_formula(file, weights, show, encoding, memory_limit)
        with (
            Watch(progress=only_count or not stream.isatty()) as watch,
            Cover(formula, entailment, Limits(time_limit, memory_limit, monitor=watch)) as cover,
        ):
            if only_count:
                last = cover.count_only()
                watch.clear()
                write_counts(stream, format_name, last)
            else:
                variables, weighted, hides_weights = list[int](), False, False
                if fits(formula, Limits(bytes=memory_limit)):
                    variables, weighted, hides_weights = shown_weights(formula)
                if hides_weights:
                    note(
                        "a cube's weights leave out those of hidden variables and of soft clauses."
                    )
                last = write_cubes(
                    stream, format_name, cover.chunks(), variables, weighted=weighted
                )
    _explain_ending(last, summarise=format_name == "table" and not only_count)
    if stats:
        show_stats(last.stats)
    return last.status


def _explain_ending(last: Cubes, *, summarise: bool) -> None:
    if last.status == "unsatisfiable":
        note("the formula is unsatisfiable: it has no model of weight above 0.")
    elif last.status != "complete":
        note(
            f"stopped early ({last.status.replace('_', ' ')}) with {counted(last.count, 'cube')}, "
            "so there may be more models than these cover."
        )
    elif summarise:
        models = "1 model" if last.models == 1 else f"{digits(last.models)} models"
        note(f"{models} in {counted(last.count, 'cube')}.")
