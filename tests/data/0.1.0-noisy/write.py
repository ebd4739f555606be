"""Writes the interrupted batch in this folder. It was run once, by release 0.1.0 (commit 6353818).

    python write.py

That release expanded noisy-MAX nodes into tables, and digested those in its journal. Never write
this folder again.
"""

import os
import signal
from pathlib import Path

from bn2wme._batch import pipeline
from bn2wme._batch.files.journal import Journal
from bn2wme._cli import main

append = Journal.append


def interrupting(self, data, statuses):
    append(self, data, statuses)
    if self.statuses.total() >= 2:
        signal.raise_signal(signal.SIGINT)


if __name__ == "__main__":
    os.chdir(Path(__file__).parent)
    Journal.append, pipeline._MOST_CASES = interrupting, 1
    assert main(["batch", "network.xdsl", "cases.csv", "-o", "out.csv"]) == 130
