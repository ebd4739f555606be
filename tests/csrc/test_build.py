"""The engine's build asks only for flags that the compiler takes."""

import runpy
import shlex
import sys
from pathlib import Path

import pytest

ALIGN_JUMPS = "-Wa,-mbranches-within-32B-boundaries"

# A compiler whose assembler refuses the flag only if another flag has chosen an old one.
COMPILER = f"import sys; sys.exit({{'-Bold', '{ALIGN_JUMPS}'}} <= set(sys.argv))"


@pytest.mark.parametrize(("cflags", "is_aligned"), [("-O2", True), ("-O2 -Bold", False)])
def test_jumps_are_aligned_only_if_the_chosen_assembler_can(monkeypatch, cflags, is_aligned):
    monkeypatch.chdir(Path(__file__).parents[2])
    monkeypatch.setenv("CC", shlex.join([sys.executable, "-c", COMPILER]))
    monkeypatch.setenv("CFLAGS", cflags)
    assert (ALIGN_JUMPS in runpy.run_path("csrc/build.py")["FLAGS"]) == is_aligned
