"""The limits of a server, and how its queries share it."""

import asyncio
import json
from contextlib import ExitStack, contextmanager

import pytest

from bn2wme._server import settings
from bn2wme._server.endpoints import LineByLine
from bn2wme._server.workers import Workers
from tests.support.networks import ASIA, brute_force, chain, grid, named
from tests.support.servers import JSON, PATIENCE, reply_on, serving, until

ALL = {"log10_joint_threshold": -100}


@pytest.mark.parametrize(
    ("query", "keywords", "words"),
    [
        ("explain", {"k": 1001}, "1,000 (--max-k)"),
        ("diagnose", {"k": 1e18}, "1,000 (--max-k)"),
        ("marginals", {"time_limit": 30.5}, "30 (--time-limit)"),
        ("marginals", {"memory_limit": (512 << 20) + 1}, "536,870,912 (--memory-limit)"),
        ("marginals", {"threads": 2}, "1 (--threads)"),
        ("explain", ALL, "more than 1,000"),
        ("explain", {"mass": 1}, "more than 1,000"),
    ],
)
def test_a_request_cannot_ask_for_more_than_the_limits(pump, query, keywords, words):
    assert pump.post(query, keywords).refuses(422, words)


def test_a_list_is_given_whole_or_not_at_all():
    network = named("a", "b", "c")
    with serving(network, k=4) as client:
        listed = client.post("explain", ALL | {"evidence": "a=yes"}).json["explanations"]
        assert len(listed) == len(brute_force(network, {"a": "yes"})) == 4
        assert client.post("explain", ALL).refuses(422, "more than 4")
        cost = {"a": [2, 0], "b": [3, 0], "c": [4, 0]}  # Each likelier state is dearer.
        assert client.post("explain", {"cost": cost}).refuses(422, "more than 4")
        assert len(client.post("explain", ALL | {"k": 4}).json["explanations"]) == 4
        assert len(client.post("diagnose", {}).json["explanations"]) == 4


def test_a_reply_must_fit_the_memory_limit():
    with serving(chain(512), memory_limit=8 << 20) as client:
        assert len(client.post("explain", {"k": 32}).json["explanations"]) == 32
        assert client.post("explain", {"k": 33}).refuses(422, "at most 32")
        assert client.post("diagnose", {"k": 33, "faults": "*"}).refuses(422, "at most 32")


def test_the_servers_memory_limit_holds_for_a_request_that_gives_none():
    with serving(chain(50), memory_limit=1024) as client:
        assert client.post("marginals", {"evidence": "x49=a"}).json["status"] == "memory_limit"


def test_a_large_body_is_refused_whether_or_not_it_gives_its_length():
    with serving(ASIA, body_bytes=100) as client:
        assert client.send("POST", "/api/explain", "{}".ljust(100), JSON).status == 200
        unsent = client.send("POST", "/api/explain", "", JSON | {"Content-Length": "101"})
        assert unsent.refuses(413, "100 bytes")
        chunked = client.send("POST", "/api/explain", iter([b"{}", b" " * 99]), JSON)
        assert chunked.refuses(413, "100 bytes")


def test_only_a_name_may_be_long():
    long = "a" * 2000
    with serving(named(long, states=("b", long + "c"))) as client:
        assert client.post("explain", {"evidence": {long: [f"!={long}c"]}}).status == 200
        assert client.post("explain", {"targets": "[" * 100_000}).refuses(422, "1,000 characters")
        # A matcher that backtracks would never finish this one.
        assert client.post("explain", {"targets": "*a" * 400 + "b"}).refuses(
            422, "no variable fits"
        )


@pytest.mark.parametrize(
    "keywords",
    [
        {"faults": [f"[f{i}]*" for i in range(20_000)]},
        {"normal": {f"[f{i}]*": ["#0"] * 50 for i in range(2000)}},
        {"evidence": ["flow=x," * 100] * 1000, "drop": "unknown"},
    ],
    ids=lambda keywords: next(iter(keywords)),
)
def test_matching_many_patterns_or_phrases_is_cut_short(pump, monkeypatch, keywords):
    monkeypatch.setattr(settings, "MATCHING_SECONDS", 0.02)
    assert pump.post("diagnose", keywords).refuses(422, "give fewer patterns")


@contextmanager
def slow_query(client):
    """A connection whose query is running, and would go on for longer than any test waits."""
    before = client.server.workers.running
    with client.connect() as connection:
        connection.request("POST", "/api/explain", json.dumps({"k": 500}), JSON)
        until(lambda: client.server.workers.running > before)
        yield connection


def test_slow_queries_block_nothing_and_end_with_their_connections_or_the_server():
    network = grid(40)
    quick = {"evidence": dict.fromkeys(network.variables[1:], 0)}
    with serving(network, queries=2, time_limit=3600) as client, ExitStack() as stack:
        workers, first = client.server.workers, stack.enter_context(slow_query(client))
        assert client.post("explain", quick).json["status"] == "complete"
        with slow_query(client):
            busy = client.post("explain", quick)
            assert busy.refuses(503, "--max-queries") and busy.headers["Retry-After"]
            assert client.get("/").status == 200 and workers.running == 2
        until(lambda: workers.running == 1)
        assert client.post("explain", quick).status == 200
        client.server.stop()
        assert reply_on(first).json["status"] == "interrupted"


@pytest.mark.parametrize("path", ["/api/diagnose", "/page/diagnosis"])
def test_a_diagnosis_ends_with_its_connection(path):
    with serving(grid(40), defaults={"faults": ["*"]}, time_limit=3600) as client:
        with client.connect() as connection:
            connection.request("POST", path, "{}", JSON)
            until(lambda: client.server.workers.running)
        until(lambda: not client.server.workers.running)


def test_a_client_that_does_not_read_holds_no_slot():
    workers, sent = Workers(1), []
    endpoint = LineByLine(workers, 100, {}, lambda *_: iter("ab"))
    headers = [(b"content-type", b"application/json")]
    messages = [{"type": "http.request", "body": b"{}"}]

    async def receive():
        return messages.pop() if messages else await asyncio.Future()

    async def send_once_free(message):
        while workers.running:
            await asyncio.sleep(0.001)
        sent.append(message.get("body"))

    scope = {"type": "http", "headers": headers, "query_string": b""}
    asyncio.run(asyncio.wait_for(endpoint(scope, receive, send_once_free), PATIENCE))
    assert sent == [None, b"a", b"b", None]
