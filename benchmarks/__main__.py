"""Runs benchmarks, and writes each one's method and results as a section of docs/benchmarks.md."""

from __future__ import annotations

import importlib
import importlib.metadata
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import click

from benchmarks.harness import corpus_option

_PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
_NAMES = "explain wide growth kernels shell loading targets batch formulas ablation cubes decompose"
_EXTRA_ARGUMENTS = {"explain": ["--plot", "docs/benchmarks.png"]}
_PACKAGES = ("numpy", "pytoulbar2", "pgmpy", "pyagrum", "python-sat", "clingo", "pyganak")


def _introduction() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in _PACKAGES)
    return (
        "# Benchmarks\n\n"
        "`make bench` writes this page, and `python -m benchmarks NAME` one section of it. Without "
        "a corpus it runs on the networks that pgmpy ships and on generated instances; "
        "[contributing](contributing.md#benchmarks) describes a corpus. Ratios are ours over the "
        "peer's in the same run, so less is better.\n\n"
        f"Machine: {model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}. Packages: {versions}.\n"
    )


def _section(name: str, corpus: Path | None) -> str:
    module = importlib.import_module(f"benchmarks.{name}")
    title, _, method = (module.__doc__ or "").partition("\n")
    takes_corpus = corpus and any(option.name == "corpus" for option in module.main.params)
    words = ["-m", f"benchmarks.{name}", *_EXTRA_ARGUMENTS.get(name, [])]
    command = [sys.executable, *words, *(["--corpus", str(corpus)] if takes_corpus else [])]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True, cwd=_PAGE.parent.parent)
    click.echo(run.stdout)
    if run.returncode:
        raise click.ClickException(f"the {name} benchmark failed")
    shown = " ".join(["python", *words, *(["--corpus CORPUS"] if takes_corpus else [])])
    parts = [f"## {title.rstrip('.')}", method.strip(), f"`{shown}`", run.stdout.strip()]
    return "\n\n".join(filter(None, parts)) + "\n"


@click.command()
@corpus_option
@click.argument("names", nargs=-1, type=click.Choice(_NAMES.split()))
def main(corpus: Path | None, names: tuple[str, ...]) -> None:
    """Run the named benchmarks, or all. Run nothing else on the machine meanwhile."""
    pieces = re.split(r"\n<!-- (\w+) -->\n", _PAGE.read_text() if _PAGE.exists() else "")
    sections = dict(zip(pieces[1::2], pieces[2::2], strict=True))
    for name in names or _NAMES.split():
        sections[name] = _section(name, corpus.resolve() if corpus else None)
        body = "".join(f"\n<!-- {n} -->\n{sections[n]}" for n in _NAMES.split() if n in sections)
        _PAGE.write_text(_introduction() + body)


if __name__ == "__main__":
    main()
