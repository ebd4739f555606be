import os
import signal
import socket
import sys

import dask.dataframe
import distributed
import pandas as pd
import pytest

from bn2wme import Explainer
from bn2wme._batch import cluster, pipeline
from tests.support.batches import MACHINE, random_cases, run_batch

pytestmark = pytest.mark.filterwarnings("ignore:not variables")


@pytest.fixture(scope="module")
def client():
    local = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
    )
    patience = dask.config.set({"distributed.deploy.lost-worker-timeout": "10m"})  # for restarts
    with patience, local, distributed.Client(local, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def explainer():
    return Explainer(MACHINE)


@pytest.fixture
def frame(explainer, monkeypatch):
    monkeypatch.setattr(pipeline, "_MOST_CASES", 10)
    cases = random_cases(explainer.network, 300, share=0.2)
    return cases.assign(id=range(300)).set_axis(range(1000, 1300))


def count_arrivals(client):
    """Returns a function that says how often each worker has been sent a network since."""

    def start():
        from bn2wme._batch import solver

        rebuilt, solver.arrivals = vars(solver).setdefault("original", solver._rebuilt), []

        def counting(*arguments):
            solver.arrivals.append(1)
            return rebuilt(*arguments)

        counting.__module__, counting.__qualname__ = rebuilt.__module__, "_rebuilt"
        solver._rebuilt = counting

    client.run(start)
    name = "bn2wme._batch.solver"
    return lambda: list(client.run(lambda: len(sys.modules[name].arrivals)).values())


def test_a_cluster_gives_the_local_rows_and_gets_the_network_once(client, explainer, frame):
    arrivals = count_arrivals(client)
    result = explainer.explain_batch(frame, k=2, client=client)
    pd.testing.assert_frame_equal(result, explainer.explain_batch(frame, k=2))
    assert arrivals() == [1, 1]
    left = client.run(lambda dask_worker: [p for p in dask_worker.plugins if "bn2wme" in p])
    assert not any(left.values())


def test_a_dask_frame_stays_on_the_cluster(client, explainer, frame):
    arrivals = count_arrivals(client)
    result = explainer.explain_batch(dask.dataframe.from_pandas(frame, 12), k=2, client=client)
    computed = client.compute(result).result()
    pd.testing.assert_frame_equal(computed, explainer.explain_batch(frame, k=2))
    assert 1 <= sum(arrivals()) <= 4  # not with each partition; Dask may drop an idle copy


def test_a_dask_frame_needs_no_cluster(explainer, frame):
    lazy = dask.dataframe.from_pandas(frame, 5)
    kept = (frame["id"] < 50) | (frame["id"] > 200)  # leaves partitions empty
    result = explainer.explain_batch(lazy[(lazy["id"] < 50) | (lazy["id"] > 200)], k=2)
    expected = explainer.explain_batch(frame[kept], k=2)
    assert result.divisions == lazy.divisions
    pd.testing.assert_series_equal(result.dtypes, expected.dtypes)
    pd.testing.assert_frame_equal(result.compute(scheduler="threads"), expected)


def test_the_command_line_uses_a_scheduler(client, frame, tmp_path):
    text, arrivals = frame.to_csv(), count_arrivals(client)
    remote = run_batch(tmp_path, text, "--scheduler", client.scheduler.address, network=MACHINE)
    assert remote == run_batch(tmp_path, text, network=MACHINE)
    assert (remote.code, arrivals()) == (0, [1, 1])


def test_a_scheduler_that_does_not_answer_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        outcome = run_batch(tmp_path, "flow\nlow\n", "--scheduler", address, network=MACHINE)
    assert outcome.code == 2 and "cannot reach a Dask scheduler" in outcome.err


@pytest.mark.parametrize("victims", [1, 2])
def test_workers_may_be_killed_midway(client, explainer, frame, victims):
    """With both killed, only restarted workers can finish, so they must have the network."""

    def die_in_the_second_task():
        from bn2wme._batch.solver import Solver

        solve, calls = Solver.solve, []

        def doomed(*arguments, **keywords):
            if calls:
                os.kill(os.getpid(), signal.SIGKILL)
            calls.append(1)
            return solve(*arguments, **keywords)

        Solver.solve = doomed
        return os.getpid()

    client.wait_for_workers(2, timeout=120)
    killed = client.run(die_in_the_second_task, workers=list(client.nthreads())[:victims])
    result = explainer.explain_batch(frame, k=2, client=client)
    pd.testing.assert_frame_equal(result, explainer.explain_batch(frame, k=2))
    client.wait_for_workers(2, timeout=120)
    assert not set(killed.values()) & set(client.run(os.getpid).values())
