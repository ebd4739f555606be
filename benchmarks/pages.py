"""The generated documentation: a page for each benchmark, and the summary of them all.

A benchmark's docstring and output become docs/benchmarks/NAME.md. docs/benchmarks.md is built from
those pages alone, so running one benchmark leaves the figures of the others as they were.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from benchmarks.harness import HEADLINE_COLUMNS, markdown

DOCS = Path(__file__).parent.parent / "docs"

_HEADLINE_TABLE = re.compile(re.escape(markdown(HEADLINE_COLUMNS, [])) + r"((?:\|.*\n)*)\n*")
_SUMMARY = """# Benchmarks

Unless it says otherwise, a result is our time over the peer's in the same run, so less is better.
Over several instances it is the geometric mean. Many pages first add 1 ms to both times, so that
the noise of very short runs does not decide the mean; each of those says so.

{headlines}
## Methods and single instances

Each page gives its method, its command, the machine and the peers' versions, and every figure.

{contents}
## Running them

`make bench` runs every benchmark, and `python -m benchmarks NAME` runs one. Both rewrite this page
and the pages of the benchmarks that ran. Without a corpus they use the networks that pgmpy ships
and generated instances; [contributing](contributing.md#benchmarks) describes a corpus.
"""


def write_page(name: str, docstring: str, command: str, machine: str, output: str) -> None:
    """Write a benchmark's page. Its headlines go on top, wherever in the output they were."""
    title, _, method = docstring.partition("\n")
    rows = "".join(_HEADLINE_TABLE.findall(output))
    parts = [
        f"# {title.rstrip('.')}",
        markdown(HEADLINE_COLUMNS, []) + rows if rows else "",
        f"[Benchmarks](../benchmarks.md) sums up all pages. `python -m benchmarks {name}` writes "
        "this one.",
        *("## Method", method, f"`{command}`", machine),
        *("## Results", _HEADLINE_TABLE.sub("", output)),
    ]
    path = DOCS / "benchmarks" / f"{name}.md"
    path.write_text("\n\n".join(part.strip() for part in parts if part) + "\n", encoding="utf-8")


def write_summary(names: Iterable[str]) -> None:
    """Gather the headlines and titles of those of these benchmarks that have a page."""
    headlines, contents = markdown([*HEADLINE_COLUMNS, "Page"], []), []
    for name in names:
        path = DOCS / "benchmarks" / f"{name}.md"
        if not path.exists():
            continue
        page, link = path.read_text(encoding="utf-8"), f"[{name}](benchmarks/{name}.md)"
        for row in "".join(_HEADLINE_TABLE.findall(page)).splitlines():
            headlines += f"{row} {link} |\n"
        contents.append([link, page.partition("\n")[0].removeprefix("# ")])
    summary = _SUMMARY.format(headlines=headlines, contents=markdown(["Page", "Topic"], contents))
    (DOCS / "benchmarks.md").write_text(summary, encoding="utf-8")
