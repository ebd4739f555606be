"""`bn2wme serve`: its flags, what it prints, and how it ends."""

import re
import signal
import subprocess
import sys

import pytest

from bn2wme._server.listening import listen
from tests.support.cli import PROGRAM, ROOT, run
from tests.support.networks import ASIA, MACHINE
from tests.support.servers import LOOPBACK, PATIENCE, Client


def test_it_prints_its_address_heeds_its_flags_and_ends_at_ctrl_c(tmp_path):
    costs = tmp_path / "costs.csv"
    costs.write_text("noise,5\noil,1\n")
    flags = ["--fault", "fault_*", "--test", "noise,oil", "--normal", "fault_fan=1", "-k", "2"]
    flags += ["--test-costs", costs, "--encoding", "utf-8"]
    expected = run("diagnose", MACHINE, "-e", "flow=low", *flags, "--format", "json").out
    limits = "--max-k 7 --time-limit 2m --memory-limit 64M --threads 3 --max-body 1K"
    command = [*PROGRAM, "serve", MACHINE, "--port", "0", "--allow-host", "lab.test", *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command + limits.split(), cwd=ROOT, **pipes) as process:
        try:
            address = r"http://127\.0\.0\.1:(\d+)/#token:(\S+)\n"
            port, token = re.fullmatch(address, process.stdout.readline()).groups()
            client, right = Client(int(port)), {"Authorization": f"Bearer {token}"}
            costs.unlink()
            assert client.post("diagnose", {}).status == 401
            assert client.post("diagnose", {"evidence": "flow=low"}, right).text == expected
            assert len(client.post("diagnose", {"k": 7}, right).json["explanations"]) == 7
            for name, most in {
                "k": 7,
                "time_limit": 120,
                "memory_limit": 1 << 26,
                "threads": 3,
            }.items():
                assert client.post("explain", {name: most + 1}, right).refuses(422, f"{most:,}")
            assert client.post("explain", {"evidence": " " * 1024}, right).status == 413
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    assert (process.returncode, out) == (130, "")
    assert token not in err and "Traceback" not in err and "nothing is encrypted" in err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--host", "no..host"], "there is no host 'no..host'"),  # No name server is asked.
        (["--port", "65536"], "--port"),
        (["--token", "short"], "16 or more"),
        (["--allow-host", "http://lab.test"], "not a host name"),
        (["--time-limit", "inf"], "finite"),
        (["-k", "1001"], "--max-k"),
        (["--fault", "lunk"], "did you mean 'lung'"),
        (["--normal", "lung=maybe"], "no state 'maybe'"),
        (["--test-costs", "absent.csv"], "absent.csv"),
    ],
)
def test_a_bad_flag_ends_it_before_it_serves(flags, words):
    done = run("serve", ASIA, "--port", "0", *flags)
    assert (done.code, done.out) == (2, "") and words in done.err


def test_a_busy_port_is_reported():
    with listen(LOOPBACK, 0) as taken:
        done = run("serve", ASIA, "--port", taken.getsockname()[1])
    assert done.code == 2 and "already in use; choose another --port" in done.err


def test_without_the_extra_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    done = run("serve", ASIA, "--port", "0")
    assert done.code == 2 and "pip install 'bn2wme[serve]'" in done.err
