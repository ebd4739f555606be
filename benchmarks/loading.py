"""Loading networks, against pyAgrum.

`bn2wme.load` and pyAgrum's `loadBN` read the same uncompressed BIF file, and must agree on every
table. Each time is the least of up to five runs. Growth is the time for a file holding several
renamed copies of the network, over the time for one; linear growth equals the number of copies.

A mean ratio of times is the geometric mean of (ours + 1 ms) / (theirs + 1 ms).
"""

from __future__ import annotations

import gzip
import re
import tempfile
from functools import partial
from pathlib import Path

import click
import numpy as np

import bn2wme
from benchmarks.harness import (
    markdown,
    milliseconds,
    print_headlines,
    ratio,
    shipped_network,
    timed,
)


def repeated(text: str, copies: int) -> str:
    """A bnlearn BIF file with several renamed copies of its network side by side."""
    start = text.index("variable ")

    def copy(number: int) -> str:
        def rename(match: re.Match[str]) -> str:
            return match[1] + re.sub(r"\w+", rf"\g<0>_copy{number}", match[2])

        return re.sub(r"^(variable|probability)([^{]*)", rename, text[start:], flags=re.M)

    return text[:start] + "".join(map(copy, range(copies)))


def _against_pyagrum(path: Path) -> tuple[float, float]:
    import pyagrum

    ours, network = timed(partial(bn2wme.load, path))
    theirs, peer = timed(partial(pyagrum.loadBN, str(path)))
    for scope, values in network.tables:
        names = [network.variables[variable] for variable in scope]
        table = peer.cpt(names[-1]).reorganize(names[::-1]).toarray()
        if not np.allclose(values, table, rtol=0, atol=1e-6):
            raise click.ClickException(f"pyAgrum reads another table for {names[-1]} in {path}")
    return ours, theirs


@click.command()
@click.option("--network", "names", multiple=True, default=("munin", "mildew", "diabetes"))
@click.option("--copies", default=10, show_default=True, help="Size of the enlarged networks.")
def main(names: tuple[str, ...], copies: int) -> None:
    """Load uncompressed BIF files, alone and enlarged."""
    pairs, rows = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network.bif"
        for name in names:
            text = gzip.decompress(shipped_network(name).read_bytes()).decode()
            path.write_text(text)
            ours, theirs = _against_pyagrum(path)
            path.write_text(repeated(text, copies))
            enlarged, _ = timed(partial(bn2wme.load, path), repeats=3)
            pairs.append((ours, theirs))
            rows.append(
                [
                    *(name, milliseconds(ours), milliseconds(theirs), f"{ours / theirs:.2f}"),
                    *(milliseconds(enlarged), f"{enlarged / ours:.1f}"),
                ]
            )
    header = ["Network", "bn2wme (ms)", "pyAgrum (ms)", "Ratio", f"{copies} copies (ms)", "Growth"]
    print_headlines((f"Loading {len(pairs)} BIF files", "pyAgrum", f"{ratio(pairs):.2f}"))
    click.echo(markdown(header, rows))
    click.echo(f"Loading takes {ratio(pairs):.2f} of pyAgrum's time (geometric mean).")
    slower = [name for name, (ours, theirs) in zip(names, pairs, strict=True) if ours > theirs]
    click.echo(f"pyAgrum is faster on {', '.join(slower) or 'none of them'}.")


if __name__ == "__main__":
    main()
