"""Writes the samples in this folder. It was run once, by release 0.1.0 (commit 6353818).

    python write.py DATASETS

DATASETS is the repository's folder of that name. For a later release, copy this script into a new
folder and run it there with that release installed. Never write an existing folder again.
"""

import functools
import os
import pickle
import shutil
import signal
import sys
import tempfile
from pathlib import Path

import bn2wme
import wme_engine
from bn2wme._batch import pipeline
from bn2wme._batch.files.journal import Journal
from bn2wme._cli import main

HERE = Path(__file__).resolve().parent
STATES = {"rain": ["yes", "no"], "sprinkler": ["on", "off"], "grass": ["wet", "damp", "dry"]}
TABLES = {
    "rain": [0.2, 0.8],
    "sprinkler": [0.4, 0.6],
    ("rain", "sprinkler", "grass"): [
        [[0.9, 0.1, 0.0], [0.7, 0.2, 0.1]],
        [[0.6, 0.3, 0.1], [0.0, 0.1, 0.9]],
    ],
}


def caught(function, *arguments):
    try:
        function(*arguments)
    except (bn2wme.Error, wme_engine.Error) as error:
        return error


def objects():
    network = bn2wme.Network(STATES, TABLES, name="lawn")
    explainer = bn2wme.Explainer(network)
    result = explainer.explain({"grass": "wet"}, 3)
    unread = explainer.explain({"grass": "wet"}, 3)
    str(result), result[0].assignment  # fills the caches, which are pickled too
    why = result.why()
    formula = wme_engine.Formula([[1, 2]], weights={1: 0.6, -1: 0.4, 2: 0.2, -2: 0.8})
    Path("soft.wcnf").write_text("p wcnf 2 3 10\n10 1 2 0\n3 -1 0\n5 -2 1 0\n")
    maxsat = wme_engine.load("soft.wcnf")
    return {
        "network": network,
        "table": network.tables[0],
        "explainer": explainer,
        "inference": bn2wme.WMEInference(network),
        "result": result,
        "unread-result": unread,
        "targeted-result": explainer.explain(
            "grass!=dry", 2, targets="rain", likelihood={"sprinkler": [0.5, 1]}
        ),
        "front": explainer.explain({"grass": "wet"}, cost={"sprinkler": {"on": 5}}),
        "explanation": result[0],
        "why": why,
        "factor": why.factors[2][0],
        "finding": bn2wme.Finding("grass", "=", "wet"),
        "suggestion": result.suggest(1)[0],
        "impossible": caught(explainer.explain, "rain=no,sprinkler=off,grass=wet"),
        "errors": [
            kind("why")
            for package in (bn2wme, wme_engine)
            for kind in (getattr(package, name) for name in package.__all__ if "Error" in name)
        ],
        "partial": functools.partial(bn2wme.explain, network, k=3),
        "functions": [bn2wme.load]
        + [getattr(wme_engine, name) for name in ("count", "cubes", "load", "solve", "stream")],
        "formula": formula,
        "maxsat": maxsat,
        "models": wme_engine.solve(maxsat),
        "count": wme_engine.count(formula),
        "cubes": wme_engine.cubes(formula),
    }


def interrupt_batches():
    append = Journal.append

    def interrupting(self, data, statuses):
        append(self, data, statuses)
        if self.statuses.total() >= 2:
            signal.raise_signal(signal.SIGINT)

    Journal.append, pipeline._MOST_CASES = interrupting, 1
    for line in (HERE / "batches.txt").read_text().splitlines():
        words = line.split()
        assert main(["batch", *words]) == 130
        for suffix in (".partial", ".partial.json"):
            shutil.copyfile(words[-1] + suffix, HERE / (words[-1] + suffix))


if __name__ == "__main__":
    datasets = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for path in (datasets / "asia.bif", HERE / "cases.csv", HERE / "costs.csv"):
            shutil.copy(path, ".")
        for name, thing in objects().items():
            (HERE / f"{name}.pickle").write_bytes(pickle.dumps(thing))
        main(["encode", "asia.bif", "-e", "xray=yes", "-o", str(HERE / "asia.wcnf")])
        interrupt_batches()
