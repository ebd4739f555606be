"""Tables of cases, and `bn2wme batch` run on them."""

import csv
import io

import numpy as np
import pandas as pd

from tests.support.cli import ROOT, run

ASIA = ROOT / "datasets" / "asia.bif"
MACHINE = ROOT / "datasets" / "machine.bif"


def random_cases(network, rows, seed=0, share=0.3):
    """States drawn uniformly, so that some rows may be impossible. None is unobserved."""
    rng = np.random.default_rng(seed)
    columns = {}
    for name, states in zip(network.variables, network.states, strict=True):
        cells = np.array(states, object)[rng.integers(len(states), size=rows)]
        columns[name] = np.where(rng.random(rows) < share, cells, None)
    return pd.DataFrame(columns, dtype=object)


def run_batch(folder, content, *options, network=ASIA):
    """Run on a file of this text or these bytes."""
    path = folder / "cases"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return run("batch", network, path, *options)


def records(text, delimiter=","):
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))
