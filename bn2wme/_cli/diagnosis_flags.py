"""The flags that shape a diagnosis, which `diagnose` and `serve` share."""

from __future__ import annotations

import click

from bn2wme._cli.flags import count, input_file, together
from bn2wme._query.options import DIAGNOSIS_K

diagnosis_options = together(
    click.option(
        "--fault",
        "faults",
        multiple=True,
        metavar="VAR",
        help="A variable to diagnose. Repeat it, or give a pattern like 'fault_*'. Default: those "
        "that the file marks, or else the unobserved roots.",
    ),
    click.option(
        "--test",
        "tests",
        multiple=True,
        metavar="VAR",
        help="A variable that could be observed next, or a pattern. Default: those that the file "
        "marks, or else the unobserved leaves.",
    ),
    click.option(
        "--normal",
        multiple=True,
        metavar="VAR=STATE",
        help="A state that is no fault. Repeatable, and VAR may be a pattern. VAR= means that "
        "every state is a fault. Default: what the file marks, or else the likeliest state before "
        "any evidence.",
    ),
    click.option(
        "--test-costs",
        type=input_file,
        help="Rows of variable,cost, or JSON. Rank the tests by bits per cost. Default: the costs "
        "in the network's file.",
    ),
    click.option(
        "-k",
        type=count,
        metavar="N",
        help=f"The N most probable combinations of faults. Default: {DIAGNOSIS_K}.",
    ),
)
