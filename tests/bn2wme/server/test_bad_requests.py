"""A request that is malformed, or that names a file, is refused with a message."""

import json

import pytest

from bn2wme._server import settings
from tests.support.networks import DATASETS
from tests.support.servers import JSON, reply_on, until

COSTS = str(DATASETS / "machine-costs.csv")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"", "malformed"),
        (b'{"k": 1} {}', "malformed"),
        (b"[]", "must be an object"),
        (b'{"k": NaN}', "NaN is not a number"),
        (b'{"evidence": {"flow": -Infinity}}', "Infinity is not a number"),
        (b'{"time_limit": 1e999}', "range of a float"),
        (b'{"threshold": 1e-400}', "range of a float"),
        (b'{"k": ' + b"9" * 5000 + b"}", "too many digits"),
        (b'{"k": 1, "k": 2}', "'k' is given twice"),
        (b'{"evidence": {"flow": "low", "flow": "normal"}}', "'flow' is given twice"),
        (b'{"k": ' + b"[" * 20 + b"]" * 20 + b"}", "too deeply"),
        (b'{"k": ' + b"[" * 100_000, "too deeply"),
        (b'{"evidence": {"flow": "\\ud800"}}', "surrogate"),
        (b'{"\\udc00": 1}', "surrogate"),
        (b'{"evidence": "\xff"}', "UTF-8"),
        ("{}".encode("utf-16"), "UTF-8"),
    ],
)
def test_json_that_could_be_misread_is_refused(pump, body, words):
    assert pump.send("POST", "/api/explain", body, JSON).refuses(400, words)


@pytest.mark.parametrize(
    ("query", "keywords", "words"),
    [
        ("explain", {"treshold": 0.1}, "did you mean 'threshold'"),
        ("explain", {"stop": True}, "no keyword 'stop'"),
        ("marginals", {"k": 2}, "no keyword 'k'"),
        ("explain", {"k": True}, "k must be a whole number"),
        ("explain", {"k": "2"}, "k must be a whole number"),
        ("explain", {"k": 1.5}, "k must be a whole number"),
        ("explain", {"k": 0}, "k must be a whole number"),
        ("explain", {"target_faults": "false"}, "true or false"),
        ("explain", {"targets": {"flow": 1}}, "a name, a pattern"),
        ("explain", {"drop": {"unknown": False}}, "drop must be"),
        ("explain", {"strategy": "best"}, "strategy must be"),
        ("explain", {"evidence": {"flow": {"low": 1}}, "drop": "unknown"}, "evidence must be"),
        ("explain", {"likelihood": {"flow": [True, "2"]}}, "likelihood must be"),
        ("explain", {"likelihood": {"flow": [1]}}, "2 numbers"),
        ("explain", {"evidence": {"flow": ["low"]}}, "is a list"),
        ("explain", {"evidence": {"flaw": "low"}}, "did you mean 'flow'"),
        ("explain", {"mass": 0.5, "posterior": False}, "needs P(evidence)"),
        ("marginals", {"evidence": {"flow": "<b>"}}, "no state '<b>'"),
        ("diagnose", {"faults": []}, "empty"),
        ("diagnose", {"faults": "[z-a]"}, "no variable fits"),
    ],
)
def test_a_wrong_keyword_or_value_is_refused(pump, query, keywords, words):
    assert pump.post(query, keywords).refuses(422, words)


def test_no_keyword_reads_a_file(pump, tmp_path):
    assert pump.post("explain", {"cost": COSTS}).refuses(422, "a file cannot be named")
    assert pump.post("diagnose", {"test_costs": "-"}).refuses(422, "a file cannot be named")
    path = tmp_path / "input"
    for route, operation in pump.get("/openapi.json").json["paths"].items():
        content = operation.get("post", {}).get("requestBody", {}).get("content", {})
        for name in content["application/json"]["schema"]["properties"] if content else ():
            for value in (str(path), [str(path)], {"flow": str(path)}):
                body = json.dumps({name: value})
                path.unlink(missing_ok=True)
                without_file = pump.send("POST", route, body, JSON)
                path.write_text('{"flow": "low"}')
                assert without_file.status == 422
                assert pump.send("POST", route, body, JSON).text == without_file.text


@pytest.mark.parametrize(
    "kind", [None, "text/plain", "multipart/form-data", "application/json; charset=latin-1"]
)
def test_only_json_is_taken(pump, kind):
    reply = pump.send("POST", "/api/explain", "{}", kind and {"Content-Type": kind})
    assert reply.refuses(415, "application/json")
    assert (
        pump.post("explain", {}, {"Content-Type": "application/json; charset=UTF-8"}).status == 200
    )


def test_keywords_in_the_url_are_not_ignored(pump):
    assert pump.post("explain?k=5", {}).refuses(400, "not in the URL")


@pytest.mark.parametrize("path", ["/api", "/api/network/", "/static/../app.py", "/static/%ff"])
def test_an_unknown_path_is_an_error_like_any_other(pump, path):
    assert pump.get(path).refuses(404, "/openapi.json")


def test_a_wrong_method_is_an_error_like_any_other(pump):
    reply = pump.get("/api/explain")
    assert reply.refuses(405, "GET /api/explain") and reply.headers["Allow"] == "POST"


def test_a_body_that_never_comes_is_not_waited_for(pump, monkeypatch):
    monkeypatch.setattr(settings, "BODY_SECONDS", 0.01)
    with pump.connect() as connection:
        connection.request("POST", "/api/explain", "{", JSON | {"Content-Length": "2"})
        assert reply_on(connection).refuses(408, "did not arrive")


def test_a_defect_gives_no_details_away_and_frees_its_thread(pump, monkeypatch):
    monkeypatch.setattr("bn2wme._server.queries.whole_answer", lambda *_: 1 / 0)
    reply = pump.post("explain", {})
    assert reply.refuses(500, "standard error") and "division" not in reply.text
    until(lambda: pump.server.workers.running == 0)
