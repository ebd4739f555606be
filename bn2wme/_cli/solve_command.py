"""`bn2wme solve`: the models of a weighted formula."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TextIO

import click
import numpy as np

from bn2wme._base.quoting import counted
from bn2wme._cli import flags
from bn2wme._cli.formula_flags import formula_options, note_ending, read_formula
from bn2wme._cli.messages import note, show_stats
from bn2wme._cli.watch import Watch
from bn2wme._output.destination import destination
from bn2wme._output.model_writer import FORMATS, ModelWriter, summary, write_record
from bn2wme._output.numbers import power_of_ten
from wme_engine import Result
from wme_engine.formulas import Enumeration, fits, ranks_by_cost
from wme_engine.search import Limits, Query

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LARGEST_COST = 10**18  # which still fits in 64 bits
_CHUNKS_TO_SORT = 32  # models that fit in these are held and sorted, and more are streamed


def _logarithm(text: str) -> float:
    with contextlib.suppress(ValueError):
        if not math.isnan(value := float(text)):
            return value
    raise click.BadParameter(f"{text!r} is not a number. Write a logarithm like -9.3.")


def _switch(name: str, technique: str) -> Callable[[flags.Command], flags.Command]:
    return click.option(
        f"--{name}/--no-{name}", default=True, help=f"For ablation of ncb and cb: {technique}."
    )


@click.command("solve", short_help="List the heaviest models of a weighted CNF or MaxSAT formula.")
@formula_options
@click.option(
    "-k", "--topk", "k", type=flags.count, metavar="N", help="The N heaviest. Default: all."
)
@click.option(
    "--threshold", type=flags.log10_of, metavar="W", help="Only models of weight W or more."
)
@click.option(
    "--log10-threshold",
    "--logthreshold",
    "log10_threshold",
    type=_logarithm,
    metavar="X",
    help="Only models of weight 10^X or more.",
)
@click.option(
    "--max-cost",
    type=flags.whole_number(0, _LARGEST_COST),
    metavar="C",
    help="For MaxSAT: only costs up to C.",
)
@click.option("--count", "only_count", is_flag=True, help="Give only the number of models.")
@click.option(
    "--sort",
    is_flag=True,
    help="Best first even when there are very many models, which must then fit the memory limit.",
)
@flags.strategy_option
@_switch("weight-pruning", "prune by the weight bound")
@_switch("relevant-priority", "decide weight-relevant variables first")
@_switch("residual-backtracking", "after a better model, go back to where it can be beaten")
@flags.limit_options
@flags.stats_option
@flags.output_options(FORMATS)
def command(
    file: str,
    weights: str | None,
    show: Sequence[Sequence[range]],
    encoding: str | None,
    k: int | None,
    threshold: float | None,
    log10_threshold: float | None,
    max_cost: int | None,
    only_count: bool,
    sort: bool,
    strategy: str,
    weight_pruning: bool,
    relevant_priority: bool,
    residual_backtracking: bool,
    time_limit: float | None,
    memory_limit: int | None,
    stats: bool,
    format_name: str | None,
    output: str | None,
) -> str:
    """List the models of FILE, a formula in DIMACS CNF or WCNF: all, the N heaviest, or all above
    a threshold. A model weighs the product of its literals' weights.

    \b
    Example:
      bn2wme solve f.cnf --weights f.weights -k 5
    """
    format_name = flags.chosen_format(format_name, output, FORMATS)
    floors = [x for x in (threshold, log10_threshold, max_cost and -max_cost) if x is not None]
    if len(floors) > 1:
        raise click.UsageError("give only one of --threshold, --log10-threshold and --max-cost.")
    with destination(output, [file, weights]) as stream:
        formula = read_formula(file, weights, show, encoding, memory_limit)
        if max_cost is not None and not ranks_by_cost(formula):
            raise click.UsageError("--max-cost is for MaxSAT files. Use --threshold.")
        with Watch(progress=only_count or k is not None or not stream.isatty()) as watch:
            query = Query(
                k=k,
                log10_threshold=floors[0] if floors else -math.inf,
                ordered=k is not None,
                strategy=strategy,
                weight_pruning=weight_pruning,
                relevant_priority=relevant_priority,
                residual_backtracking=residual_backtracking,
                limits=Limits(time_limit, memory_limit, monitor=watch),
            )
            enumeration = Enumeration(formula, query)
            if only_count:
                count, last = enumeration.count_only()
                watch.clear()
                write_record(stream, format_name, summary(count, last), str(count))
            else:
                results = iter([enumeration.collect()]) if sort else enumeration.chunks()
                begun = fits(formula, query.limits)
                variables = enumeration.variables if begun else np.zeros(0, np.intp)
                count, last = _write(
                    stream, format_name, variables, enumeration.ranked, results, watch
                )
    note_ending(last.status, f"with {counted(count, 'model')} found.{_bound(last)}")
    if last.status == "complete" and not count:
        note("no model reaches the threshold.")
    if stats:
        show_stats(last.stats)
    return last.status


def _write(
    stream: TextIO,
    format_name: str,
    variables: NDArray[np.intp],
    ranked: bool,
    results: Iterator[Result],
    watch: Watch,
) -> tuple[int, Result]:
    first = list(itertools.islice(results, _CHUNKS_TO_SORT))
    watch.clear()
    ended = first[-1].status != "running"
    if ended:
        first = [_best_first(first)]
    elif not ranked:
        note("there are too many models to hold, so they are not in order. Use -k or --sort.")
    writer = ModelWriter(stream, format_name, variables, ranked=ended or ranked)
    for last in itertools.chain(first, results):
        writer.add(last)
    writer.finish(last)
    return writer.count, last


def _best_first(results: list[Result]) -> Result:
    weights = np.concatenate([result.log10_weights for result in results])
    order = np.argsort(-weights, kind="stable")
    models = np.concatenate([result.models for result in results])
    return replace(results[-1], models=models[order], log10_weights=weights[order])


def _bound(last: Result) -> str:
    if last.log10_bound is None or not math.isfinite(last.log10_bound):
        return ""
    if last.costs is not None:
        return f" No other costs less than {max(0, math.floor(0.5 - last.log10_bound))}."
    return f" No other weighs more than {power_of_ten(last.log10_bound)}."
