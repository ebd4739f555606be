"""Checks that the engine's includes go one way. `make lint` runs it from the repository root."""

from __future__ import annotations

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A folder may include its own headers and those of earlier rows, but not those of its own row.
LAYERS = [
    {"base"},
    {"model"},
    {"order", "semiring"},
    {"factor"},
    {"sat"},
    {"preprocess"},
    {"eliminate"},
    {"andor", "pairwise"},
    {"mmap"},
    {"noisy"},
    {"components", "cubes"},
    {"strategies"},
    {"api"},
]
_ROW = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}
_INCLUDE = re.compile(r'^#include "(.*)"', re.MULTILINE)
_PUBLIC_FUNCTION = re.compile(r"^(?!static)\w.*\b(wme_\w+)\(", re.MULTILINE)


def faults(root: Path) -> Iterator[str]:
    """Describe each way in which the sources under `root` break the layering."""
    # A module is a header with its .c file, and is named by their common path.
    uses: dict[str, set[str]] = {}
    for path in sorted(root.glob("*/*.[ch]")):
        folder, text = path.parent.name, path.read_text(encoding="utf-8")
        if folder not in _ROW:
            yield f"{path}: the folder {folder} has no place in LAYERS"
            continue
        module = f"{folder}/{path.stem}"
        for header in set(_INCLUDE.findall(text)) - {"wme.h"}:
            other = header.partition("/")[0]
            if other != folder and _ROW.get(other, len(LAYERS)) >= _ROW[folder]:
                yield f"{path}: {folder} may not include {header}"
            uses.setdefault(module, set()).update({header.removesuffix(".h")} - {module})
        if folder != "api":
            yield from (f"{path}: {name} belongs in api" for name in _PUBLIC_FUNCTION.findall(text))
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield "includes run in a cycle: " + " <- ".join(error.args[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path("csrc"))) or None)
