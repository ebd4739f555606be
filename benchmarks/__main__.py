"""Runs benchmarks, each in a process of its own, and records their results under docs/.

A benchmark is a module with a click command, `main`. Its docstring is a title and a method, and it
prints Markdown. What it passes to `harness.print_headlines` also goes into docs/benchmarks.md.
"""

from __future__ import annotations

import importlib
import importlib.metadata
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import click

from benchmarks.harness import corpus_option
from benchmarks.pages import DOCS, write_page, write_summary

_NAMES = (
    "explain wide dense threads growth stopping slices kernels shell loading targets "
    "many_targets noisy marginals diagnosis serve batch classifier formulas "
    "ablation cubes decompose"
)
_EXTRA_ARGUMENTS = {"explain": ["--plot", "docs/benchmarks/explain.png"]}
_PACKAGES = ("numpy", "pytoulbar2", "pgmpy", "pyagrum", "python-sat", "clingo", "pyganak")


def _installed_versions() -> Iterator[str]:
    for name in _PACKAGES:
        with suppress(importlib.metadata.PackageNotFoundError):
            yield f"{name} {importlib.metadata.version(name)}"


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return (
        f"Machine: {model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}. "
        f"Packages: {', '.join(_installed_versions())}."
    )


def _record(name: str, corpus: Path | None) -> None:
    module = importlib.import_module(f"benchmarks.{name}")
    takes_corpus = corpus and any(option.name == "corpus" for option in module.main.params)
    words = ["-m", f"benchmarks.{name}", *_EXTRA_ARGUMENTS.get(name, [])]
    command = [sys.executable, *words, *(["--corpus", str(corpus)] if takes_corpus else [])]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True, cwd=DOCS.parent)
    click.echo(run.stdout)
    if run.returncode:
        raise click.ClickException(f"the {name} benchmark failed")
    shown = " ".join(["python", *words, *(["--corpus CORPUS"] if takes_corpus else [])])
    write_page(name, module.__doc__ or name, shown, _machine(), run.stdout)


@click.command()
@corpus_option
@click.argument("names", nargs=-1, type=click.Choice(_NAMES.split()))
def main(corpus: Path | None, names: tuple[str, ...]) -> None:
    """Run the named benchmarks, or all. Run nothing else on the machine meanwhile."""
    (DOCS / "benchmarks").mkdir(exist_ok=True)
    for name in names or _NAMES.split():
        _record(name, corpus.resolve() if corpus else None)
        write_summary(_NAMES.split())


if __name__ == "__main__":
    main()
