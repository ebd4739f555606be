"""Start-up, and whole commands from the shell.

A command is timed from the start of the interpreter to its exit, with bytecode cached as it is in
an installed package. Each time is the least of several runs. The large queries observe half of the
leaves, as in one sampled case, and include reading the gzipped file.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from functools import partial

import click

import bn2wme
from benchmarks.harness import markdown, milliseconds, print_headlines, shipped_network, timed
from benchmarks.networks import sampled_evidence

_EXPLAIN = ("-m", "bn2wme", "explain")


def _python(cache: str, *words: object) -> bytes:
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
    return subprocess.check_output([sys.executable, *map(str, words)], env=environment)


def _top_100(cache: str, name: str, repeats: int) -> float:
    path = shipped_network(name)
    evidence = sampled_evidence(bn2wme.load(path), "leaves")
    findings = [word for pair in evidence.items() for word in ("-e", "=".join(pair))]
    words = (*_EXPLAIN, path, *findings, "-k", 100, "--posterior", "--format", "json")
    seconds, output = timed(partial(_python, cache, *words), repeats, budget=10)
    posteriors = [each["posterior"] for each in json.loads(output)["explanations"]]
    if len(posteriors) != 100 or None in posteriors:
        raise click.ClickException(f"{name} did not give 100 explanations with posteriors")
    return seconds


@click.command()
@click.option("--repeats", default=10, show_default=True, help="Runs of each command.")
def main(repeats: int) -> None:
    """Time start-up on alarm, and the top 100 on two large networks."""
    with tempfile.TemporaryDirectory() as cache:
        import_only = partial(_python, cache, "-c", "import numpy, click")
        alarm = partial(_python, cache, *_EXPLAIN, shipped_network("alarm"), "-k", 5)
        alarm()
        rounds = [(timed(import_only, 1)[0], timed(alarm, 1)[0]) for _ in range(repeats)]
        imports, ours = map(min, zip(*rounds, strict=True))
        times = {'`python -c "import numpy, click"`': imports, "`explain alarm -k 5`": ours}
        for name in ("munin", "diabetes"):
            times[f"`explain {name} -k 100 --posterior`"] = _top_100(cache, name, repeats)
    print_headlines(
        ("A whole `explain` command on alarm", "importing numpy and click", f"{ours / imports:.2f}")
    )
    click.echo(markdown(["Command", "Time (ms)"], [[n, milliseconds(t)] for n, t in times.items()]))
    click.echo(f"Explaining alarm takes {ours / imports:.2f} times as long as the two imports.")


if __name__ == "__main__":
    main()
