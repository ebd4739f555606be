"""The command line, run inside the test's process or as a process of its own."""

import contextlib
import io
import json
import sys
from dataclasses import dataclass
from pathlib import Path

from bn2wme._cli import main

ROOT = Path(__file__).parents[2]
PROGRAM = [sys.executable, "-m", "bn2wme"]  # run it with cwd=ROOT


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*words):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="") for _ in range(2))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(word) for word in words])
    return Run(code, *(stream.detach().getvalue().decode() for stream in (out, err)))
