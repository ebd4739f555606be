"""Small inputs that ask for much memory, and the ways in which a command is stopped."""

import gzip
import json
import os
import signal
import subprocess
import sys
import time

import pytest

from tests.support.batches import ASIA
from tests.support.cli import PROGRAM, ROOT, run
from tests.support.networks import chain, write_uai

# A child's peak includes that of the process that started it, so a small one stands in between.
MEASURE = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(os.waitstatus_to_exitcode(status), usage.ru_maxrss >> 10)
"""
HUGE = b"p cnf 40000000 0\n"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the peak is in Linux's unit")


def peak(*words):
    """The exit code, and the most MiB that the process held."""
    words = [sys.executable, "-c", MEASURE, *map(str, words)]
    return tuple(map(int, subprocess.check_output(words, cwd=ROOT).split()))


@linux_only
@pytest.mark.parametrize(
    ("words", "content"),
    [
        ("solve --format csv --show 1-40000000", HUGE),
        ("cubes", HUGE),
        ("count", HUGE + b"c p weight 1 0.3 0\nc p show 1 0\n"),
        ("solve", HUGE + b"w 1 0.3\n"),
        ("solve", b"h 1 0\n3 1 20000000 0\n"),
        ("solve -k 1", b"p cnf 700000 0\n"),
        ("count", gzip.compress(b"1 0\n" * 100_000) * 1000),
    ],
)
def test_a_small_file_cannot_take_much_more_than_the_limit(tmp_path, words, content):
    (tmp_path / "f").write_bytes(content)
    code, megabytes = peak(*PROGRAM, *words.split(), tmp_path / "f", "--memory-limit", "100M")
    assert code == 4 and megabytes < 180


@linux_only
def test_the_same_holds_in_python(tmp_path):
    (tmp_path / "f").write_bytes(HUGE)
    script = (
        "import sys, wme_engine as w\n"
        "for formula in w.load(sys.argv[1]), w.Formula([[1, 40_000_000]]):\n"
        "    for ask in w.solve, w.count, w.cubes:\n"
        "        assert ask(formula, memory_limit=100 << 20).status == 'memory_limit'\n"
    )
    code, megabytes = peak(sys.executable, "-c", script, tmp_path / "f")
    assert code == 0 and megabytes < 180


@linux_only
def test_a_batch_with_a_huge_k_keeps_to_the_limit(tmp_path):
    network = write_uai(chain(40), tmp_path / "n.uai")
    (tmp_path / "cases").write_text("0\n1\n")
    words = (*PROGRAM, "batch", network, tmp_path / "cases", "--memory-limit", "100M")
    (_, usual), (code, most) = peak(*words), peak(*words, "-k", "1e15")
    assert code == 4 and most - usual < 110


@pytest.mark.parametrize("limit", ["1B", "600B", "1K"])
@pytest.mark.parametrize("words", ["solve", "solve --count", "cubes", "cubes --count", "count"])
def test_a_limit_before_the_search_begins_is_a_status_like_any_other(tmp_path, words, limit):
    (tmp_path / "f").write_text("p cnf 4 1\n1 2 0\n")
    done = run(*words.split(), tmp_path / "f", "--memory-limit", limit, "--format", "json")
    assert (done.code, done.json["status"]) == (4, "memory_limit")


@pytest.mark.parametrize("words", ["", "--mass 0.5", "--target lung --why -k 2"])
def test_so_it_is_for_a_network(words):
    assert run("explain", ASIA, *words.split(), "--memory-limit", "1B").code == 4


def signalled(folder, number, words, *, is_ready):
    """Start a command on standard input, and signal it once a hidden file is ready."""
    previous = signal.signal(number, signal.SIG_DFL)  # it is not inherited as ignored
    process = subprocess.Popen(
        [*PROGRAM, *map(str, words), "-o", folder / "out.json"], stdin=subprocess.PIPE, cwd=ROOT
    )
    signal.signal(number, previous)
    with process:
        while process.poll() is None and not any(map(is_ready, folder.glob(".*"))):
            time.sleep(0.02)
        process.send_signal(number)
        process.send_signal(number)  # as `timeout` does
        return process.wait(60)


@pytest.mark.parametrize("command", ["explain", "info", "solve", "cubes", "count"])
def test_sigterm_while_reading_leaves_nothing(tmp_path, command):
    assert signalled(tmp_path, signal.SIGTERM, [command, "-"], is_ready=bool) == 130
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_during_a_search_writes_what_was_found(tmp_path, number):
    network = write_uai(chain(100), tmp_path / "n.uai")
    words = ["explain", network, "-k", "1e15", "--time-limit", 60]
    assert signalled(tmp_path, number, words, is_ready=lambda path: path.stat().st_size) == 130
    assert json.loads((tmp_path / "out.json").read_text())["status"] == "interrupted"
    assert sorted(os.listdir(tmp_path)) == ["n.uai", "out.json"]
