"""The flags for a query's options. Each arrives under its name in `QueryOptions`."""

from __future__ import annotations

from collections.abc import Callable

import click

from bn2wme._base.quoting import quote
from bn2wme._cli.flags import (
    Command,
    count,
    drop_option,
    likelihood_option,
    limit_options,
    log10_of,
    strategy_option,
    together,
)
from bn2wme._query.options import Log10


def probability(text: str) -> Log10:
    """Read a number from 0 to 1, or a percentage."""
    log10 = log10_of(text)
    if log10 > 0:
        raise click.BadParameter(f"{text} is more than 1. Write a probability like 0.05, or 5%.")
    return Log10(log10)


def refuse_stray_words(each: str = "target its own --target") -> None:
    """Say what a word without an option may have been meant for. The command must allow them."""
    if extra := click.get_current_context().args:
        raise click.UsageError(
            f"{quote(extra[0])} belongs to no option. Each finding needs its own -e, and each "
            f"{each}; quote names with spaces, and patterns."
        )


def target_options(purpose: str) -> Callable[[Command], Command]:
    """The flags that choose the targets. `purpose` begins the help of `--target`."""
    return together(
        click.option(
            "--target",
            "targets",
            multiple=True,
            callback=lambda _context, _parameter, names: list(names) or None,
            metavar="VAR",
            help=f"{purpose} Repeat it, or give a pattern like 'fault_*'.",
        ),
        click.option(
            "--target-faults",
            is_flag=True,
            help="Take as targets the nodes that a GeNIe file marks as diagnostic targets.",
        ),
        click.option(
            "--target-causes",
            is_flag=True,
            help="Take as targets the unobserved ancestors of the findings.",
        ),
    )


query_options = together(
    likelihood_option,
    drop_option,
    click.option(
        "-k",
        type=count,
        metavar="N",
        help="The N most probable explanations. Default: 1, or no limit beside a threshold, "
        "--mass or --cost.",
    ),
    click.option(
        "--threshold",
        type=probability,
        metavar="P",
        help="All whose posterior P(x | evidence) is at least P, like 0.05 or 5%.",
    ),
    click.option(
        "--joint-threshold",
        "log10_joint_threshold",
        type=log10_of,
        metavar="P",
        help="All whose joint P(x, evidence) is at least P, even one as small as 1e-400.",
    ),
    click.option(
        "--mass",
        type=probability,
        metavar="P",
        help="The fewest whose posteriors add up to P.",
    ),
    target_options("Explain only these variables, summing over the others (marginal MAP)."),
    click.option(
        "--posterior/--no-posterior",
        default=None,
        help="Insist on, or skip, P(evidence) and the posteriors. Default: compute them when "
        "affordable.",
    ),
    limit_options,
    strategy_option,
)
