"""The command as a process: pipes, signals, terminals and start-up."""

import json
import os
import pty
import signal
import subprocess
import sys

import pytest

import bn2wme
from tests.support.cli import PROGRAM, ROOT, run
from tests.support.networks import ASIA, chain, grid, write_uai


def start(*words, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen([*PROGRAM, *map(str, words)], cwd=ROOT, text=True, **streams)


def test_an_endless_answer_is_streamed_and_a_closed_pipe_ends_it_quietly(tmp_path):
    path = write_uai(chain(100), tmp_path / "chain.uai")
    with start("explain", path, "--joint-threshold", "1e-400", "--format", "jsonl") as process:
        assert json.loads(process.stdout.readline())["rank"] == 1
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, "")


@pytest.mark.parametrize("words", ["--help", "--version", "explain --help"])
def test_help_into_a_closed_pipe_ends_like_any_other_output(words):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe, start(*words.split(), stdout=pipe) as process:
        assert (process.wait(60), process.stderr.read()) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
def test_a_full_disk_under_standard_output_is_one_line():
    with open("/dev/full", "w") as full, start("explain", ASIA, stdout=full) as process:
        assert process.wait(60) == 2
        (line,) = process.stderr.readlines()
    assert "the disk is full" in line


def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_so_far(tmp_path):
    path = write_uai(grid(30), tmp_path / "grid.uai")
    screen, terminal = pty.openpty()
    words = ("explain", path, "--no-posterior", "--format", "json", "--time-limit", 60)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # not inherited as ignored
    process = start(*words, stderr=terminal)
    signal.signal(signal.SIGINT, previous)
    os.close(terminal)
    with process, open(screen, "rb", buffering=0) as shown:
        seen = b""
        while b"best so far" not in seen or b"bound" not in seen:
            seen += shown.read(200)
        process.send_signal(signal.SIGINT)
        answer = json.load(process.stdout)
        assert (process.wait(60), answer["status"]) == (130, "interrupted")
    assert answer["log10_bound"] >= answer["explanations"][0]["log10_joint"]


def test_explaining_a_file_imports_nothing_slow():
    script = (
        "import sys; from bn2wme._cli import main; main(['explain', sys.argv[1], '-k', '5']);"
        "slow = {'pgmpy', 'pandas', 'scipy', 'jinja2', 'networkx', 'importlib.metadata'};"
        "slow.add('bn2wme._api.classifier');"
        "sys.exit(', '.join(slow & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script, ASIA], cwd=ROOT, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_shell_can_complete_options():
    asked = {
        "_BN2WME_COMPLETE": "bash_complete",
        "COMP_WORDS": "bn2wme explain --sug",
        "COMP_CWORD": "2",
    }
    with start(env=os.environ | asked) as process:
        assert process.stdout.read().strip() == "plain,--suggest"


def test_the_version_is_the_packages():
    assert run("--version").out == f"bn2wme {bn2wme.__version__}\n"


def test_a_file_in_place_of_a_command_is_put_right():
    done = run(ASIA)
    assert (done.code, f"bn2wme explain {ASIA}" in done.err) == (2, True)


def test_debug_after_the_command_is_put_right():
    done = run("explain", ASIA, "--debug")
    assert (done.code, "bn2wme --debug explain" in done.err) == (2, True)
