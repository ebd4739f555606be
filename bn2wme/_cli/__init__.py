"""The command line's entry point, which runs a command and turns its outcome into an exit code.

The command NAME is the `command` of the module `NAME_command`, which is imported only when it is
used. It returns the status that it ended with, or None for `complete`, and raises for any error.
"""

from __future__ import annotations

import gc
import importlib
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

import click

import wme_engine
from bn2wme._base.errors import Error, ImpossibleEvidenceError
from bn2wme._base.version import __version__
from bn2wme._cli.messages import BAD_INPUT, complain
from bn2wme._cli.signals import termination_as_ctrl_c

COMMANDS: tuple[str, ...] = (
    "explain",
    "diagnose",
    "serve",
    "marginals",
    "batch",
    "info",
    "encode",
    "solve",
    "cubes",
    "count",
)  # fmt: skip

_CLOSED_PIPE = 141  # what a shell reports for a program that SIGPIPE ended
_EXIT_CODES = {
    "complete": 0,
    "impossible_evidence": 3,
    "unsatisfiable": 3,
    "time_limit": 4,
    "memory_limit": 4,
    "interrupted": 130,
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}_command").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        word = args[0]
        if word in COMMANDS or word.startswith("-") or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if os.path.isfile(word):
            raise click.UsageError(f"put a command before the file: bn2wme explain {word}", ctx)
        raise click.UsageError(f"there is no command {word!r}; use {', '.join(COMMANDS)}.", ctx)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _ending_at_a_closed_pipe(ctx):  # --help and --version write from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _ending_at_a_closed_pipe(ctx):
            return super().invoke(ctx)


@contextmanager
def _ending_at_a_closed_pipe(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # click would exit with 1
        _discard_output()
        ctx.exit(_CLOSED_PIPE)


@click.group(
    cls=_LazyGroup,
    invoke_without_command=True,
    subcommand_metavar="COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="bn2wme %(version)s")
@click.option("--debug", is_flag=True, help="Log the engine's choices, on standard error.")
@click.pass_context
def _group(ctx: click.Context, debug: bool) -> None:
    """Find the most probable explanations of what was observed in a Bayesian network, exactly.

    \b
    Start with:
      bn2wme info NETWORK
      bn2wme explain NETWORK -e VARIABLE=STATE -k 5
      bn2wme diagnose NETWORK -e VARIABLE=STATE
      bn2wme serve NETWORK

    \b
    For tab completion in bash (likewise zsh_source, fish_source):
      eval "$(_BN2WME_COMPLETE=bash_source bn2wme)"
    """
    if debug:
        import logging

        logging.basicConfig(format="%(relativeCreated)7.0f ms  %(message)s")
        for name in ("bn2wme", "wme_engine"):
            logging.getLogger(name).setLevel(logging.DEBUG)
    if ctx.invoked_subcommand is None:
        click.echo(ctx.get_help(), err=True)
        ctx.exit(BAD_INPUT)


def run_process() -> NoReturn:
    """Be the `bn2wme` program: run the command line, and exit with its code."""
    code = main()
    # Every output is closed by now. Python would still search the objects of all imported modules
    # for cycles as it exits, which takes longer than most queries do.
    gc.freeze()
    sys.exit(code)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    try:
        with termination_as_ctrl_c():
            outcome = _group.main(arguments, prog_name="bn2wme", standalone_mode=False)
    except (click.Abort, KeyboardInterrupt):
        complain("interrupted")
        return _EXIT_CODES["interrupted"]
    except click.ClickException as error:
        context = getattr(error, "ctx", None)
        advice = f"\nTry '{context.command_path} --help'." if context else ""
        if isinstance(error, click.NoSuchOption) and error.option_name == "--debug" and context:
            advice = f"\nIt goes before the command: bn2wme --debug {context.info_name} ..."
        complain(error.format_message() + advice)
    except (Error, wme_engine.Error) as error:
        complain(str(error))
        if isinstance(error, ImpossibleEvidenceError):
            return _EXIT_CODES["impossible_evidence"]
        if isinstance(error, wme_engine.LimitError) or isinstance(error.__cause__, MemoryError):
            return _EXIT_CODES["memory_limit"]
    except MemoryError:
        complain("out of memory. Ask for fewer results, or set a lower --memory-limit.")
        return _EXIT_CODES["memory_limit"]
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        complain(f"{where}{error.strerror or error}")
        _discard_output()
    else:
        return outcome if isinstance(outcome, int) else _EXIT_CODES[outcome or "complete"]
    return BAD_INPUT


def _discard_output() -> None:
    """Drop what standard output cannot take, or Python would report it again as it exits."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
