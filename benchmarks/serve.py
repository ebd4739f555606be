"""The server: the time from a click to the updated page, and many requests at once.

Both parts start `bn2wme serve` on hepar2, on loopback and with its default limits. The faults are
the liver diseases. The goals are a median under 100 ms, and no error with flat memory.

Headless Chromium follows sampled cases. Ten times in each, it answers the first suggested test with
the case's own state, 0.2 s after the page was updated. The page's clock times each click until the
frame with the new faults has been painted, and until that with the whole diagnosis, whose tests
come last. The browser shares the machine with the server. Without Chromium and its driver, this
part is left out.

Then 8 clients make 5,000 requests in all. Each request has a case of its
own, which observes a random half of the leaves. Of every ten, five ask for the top 5 explanations,
four for all marginals and one for a diagnosis. An error is any reply but a complete answer with
status 200. The clients share the machine with the server, whose resident memory is read as they go.
"""

from __future__ import annotations

import http.client
import json
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

import click
import numpy as np

import bn2wme
from benchmarks.diagnosis import LIVER_DISEASES
from benchmarks.harness import (
    markdown,
    milliseconds,
    print_headlines,
    resident_bytes,
    shipped_network,
)
from benchmarks.networks import sample, sampled_evidence

_CLIENTS, _READINGS, _CLICKS_PER_CASE = 8, 10, 10
_PAUSE_SECONDS = 0.2  # before each click, so that the browser has finished with the one before
_MIX = ("explain", "marginals") * 4 + ("explain", "diagnose")
_BROWSER_FLAGS = (
    "headless",
    "no-sandbox",
    "disable-dev-shm-usage",
    "disable-background-networking",
)

# Clicks the case's outcome of the first test, or only waits if it is given no case.
_CLICK = """
const [states, done] = arguments;
const answer = document.getElementById("answer");
const [faults, test] = ["#faults", "#tests .answers"].map((each) => document.querySelector(each));
const start = performance.now();
const paintedWhen = (holds) => new Promise((resolve) => {
  const check = () => {
    if (!holds()) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  };
  const observer = new MutationObserver(check);
  observer.observe(answer, { attributes: true, childList: true });
  check();
});
if (states) test.children[states[test.firstElementChild.dataset.variable]].click();
const isWhole = () => answer.ariaBusy === "false";
const hasNewFaults = () => isWhole() || !faults?.isConnected;
Promise.all([paintedWhen(hasNewFaults), paintedWhen(isWhole)]).then(done);
"""


class _Outcome(NamedTuple):
    query: str
    seconds: float
    is_error: bool


@contextmanager
def _server() -> Iterator[tuple[str, int]]:
    """The address and the process of a new server."""
    words = ["serve", str(shipped_network("hepar2")), "--fault", ",".join(LIVER_DISEASES)]
    command = [sys.executable, "-m", "bn2wme", *words, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            if not (url := process.stdout.readline().strip()):
                raise click.ClickException("the server did not start")
            yield url, process.pid
        finally:
            process.terminate()


def _click_seconds(
    network: bn2wme.Network, cases: int, program: str, driver: str
) -> tuple[list[float], list[float]]:
    """For each click, the time until the faults are updated, and until the whole page is."""
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in (*_BROWSER_FLAGS, "window-size=1360,900"):
        options.add_argument(f"--{flag}")
    times = []
    with _server() as (url, _), webdriver.Chrome(options, webdriver.ChromeService(driver)) as page:
        for states in sample(network, cases, np.random.default_rng(0)).tolist():
            page.get(url)
            page.execute_async_script(_CLICK, None)
            for _ in range(_CLICKS_PER_CASE):
                time.sleep(_PAUSE_SECONDS)
                times.append(page.execute_async_script(_CLICK, states))
            if len(page.find_elements("css selector", ".box.observed")) == 0:
                raise click.ClickException("the page did not follow the clicks")
    return [first / 1e3 for first, _ in times], [last / 1e3 for _, last in times]


def _client(url: str, requests: Iterator[tuple[str, str]]) -> list[_Outcome]:
    """Make requests until none is left."""
    outcomes = []
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
        for query, body in requests:
            start = time.perf_counter()
            try:
                connection.request(
                    "POST", f"/api/{query}", body, {"Content-Type": "application/json"}
                )
                reply = connection.getresponse()
                is_error = json.load(reply).get("status") != "complete" or reply.status != 200
            except (OSError, ValueError, http.client.HTTPException):
                connection.close()
                is_error = True
            outcomes.append(_Outcome(query, time.perf_counter() - start, is_error))
    return outcomes


def _load(network: bn2wme.Network, count: int) -> tuple[list[_Outcome], float, dict[int, int]]:
    """The outcomes, the seconds in all, and the server's resident bytes after so many requests."""
    requests = []
    for seed in range(count):
        query, evidence = _MIX[seed % len(_MIX)], sampled_evidence(network, "leaves", seed)
        k = {"k": 5} if query == "explain" else {}
        requests.append((query, json.dumps({"evidence": evidence, **k})))
    outcomes, memory = list[_Outcome](), {}
    with _server() as (url, pid), ThreadPoolExecutor(_CLIENTS) as clients:
        start = time.perf_counter()
        for part in range(_READINGS):
            shared = iter(requests[count * part // _READINGS : count * (part + 1) // _READINGS])
            for its in clients.map(_client, [url] * _CLIENTS, [shared] * _CLIENTS):
                outcomes += its
            memory[len(outcomes)] = resident_bytes("VmRSS", pid)
        return outcomes, time.perf_counter() - start, memory


def _row(name: str, times: list[float]) -> list[str]:
    figures = statistics.median(times), float(np.quantile(times, 0.95)), max(times)
    return [name, f"{len(times):,}", *map(milliseconds, figures)]


@click.command()
@click.option("--cases", default=6, show_default=True, help="Cases to click through.")
@click.option("--requests", default=5000, show_default=True, help="Requests of all the clients.")
def main(cases: int, requests: int) -> None:
    """Time clicks in Chromium, and then put the server under load."""
    network, rows = bn2wme.load(shipped_network("hepar2")), []
    if (program := shutil.which("chromium")) and (driver := shutil.which("chromedriver")):
        faults, times = _click_seconds(network, cases, program, driver)
        median = milliseconds(statistics.median(times))
        print_headlines(("From a click to the updated page, on hepar2", "None", f"{median} ms"))
        rows.append(_row("A click, until the faults are updated", faults))
        rows.append(_row("A click, until the whole page is", times))
    else:
        click.echo("No click was timed, since Chromium and its driver are not installed.\n")
    outcomes, seconds, memory = _load(network, requests)
    errors, sizes = sum(each.is_error for each in outcomes), [n / 2**20 for n in memory.values()]
    result = f"{errors:,} errors; {sizes[0]:.0f} MiB after a tenth, {sizes[-1]:.0f} MiB at the end"
    print_headlines((f"{len(outcomes):,} requests from {_CLIENTS} clients", "None", result))
    for query in dict.fromkeys(_MIX):
        times = [each.seconds for each in outcomes if each.query == query]
        rows.append(_row(f"`/api/{query}` under load", times))
    click.echo(markdown(["", "Count", "Median (ms)", "95th percentile", "Longest"], rows))
    click.echo(f"The server answered {len(outcomes) / seconds:,.0f} requests a second.\n")
    readings = ["Resident memory (MiB)", *(f"{size:.1f}" for size in sizes)]
    click.echo(markdown(["Requests", *(f"{count:,}" for count in memory)], [readings]))


if __name__ == "__main__":
    main()
