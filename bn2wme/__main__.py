"""`python -m bn2wme`."""

from bn2wme._cli import run_process

run_process()
