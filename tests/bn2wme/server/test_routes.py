"""The routes return what the command line does, and what their OpenAPI description says."""

import inspect
import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import bn2wme
from tests.support.cli import run
from tests.support.networks import DATASETS, grid, named, random_evidence, write_uai
from tests.support.servers import JSON, PUMP, serving

LOW = {"evidence": {"flow": "low", "pressure": "low"}}, "-e flow=low,pressure=low"
IMPOSSIBLE = (
    {"evidence": {"flow": "low", "trip": 1, "temp_alarm": False}},
    "-e flow=low,trip=1,temp_alarm=0",
)
NO_MEMORY = {"memory_limit": 1024}, "--memory-limit 1K"
SOFT = (
    {"evidence": {"oil": ["!=dark"], "leak": None}, "likelihood": {"noise": [0.2, 0.1, 0.7]}},
    "-e oil!=dark --likelihood noise=0.2,0.1,0.7",
)
DROPPED = (
    {"evidence": ["trip=1,temp_alarm=0", "oil=murky"], "drop": ["unknown", "impossible"]},
    "-e trip=1,temp_alarm=0,oil=murky --drop unknown --drop impossible",
)
SHARED = [[], [LOW], [IMPOSSIBLE], [LOW, NO_MEMORY], [SOFT], [DROPPED]]
OF_EXPLAIN = [
    ({"k": 7.0, "threads": None, "strategy": "cb"}, "-k 7 --strategy cb"),
    ({"threshold": 0.004}, "--threshold 0.004"),
    ({"log10_joint_threshold": -4, "posterior": False}, "--joint-threshold 1e-4 --no-posterior"),
    ({"mass": 0.9, "targets": "fault_*"}, "--mass 0.9 --target fault_*"),
    ({"targets": ["flow"], "target_faults": True}, "--target flow --target-faults"),
    ({"cost": {"fault_impeller": {"1": 900}}}, "--cost FILE"),
]
OF_DIAGNOSE = [
    ({"faults": "fault_s*", "k": 2}, "--fault fault_s* -k 2"),
    ({"normal": {"fault_seal": []}}, "--normal fault_seal="),
    ({"tests": ["oil"], "test_costs": {"oil": 2}}, "--test oil --test-costs FILE"),
]
CAUSES = {"variables": "oil", "target_causes": True}, "--target oil --target-causes"
CLASHING = "flow=low,pressure=low,noise=normal,vibration=low,current=high"
CASES = [
    *((query, parts) for query in ("explain", "marginals", "diagnose") for parts in SHARED),
    *(("explain", [LOW, part]) for part in OF_EXPLAIN),
    *(("diagnose", [LOW, part]) for part in OF_DIAGNOSE),
    ("marginals", [LOW, CAUSES]),
    ("diagnose", [({"evidence": CLASHING}, f"-e {CLASHING}")]),
]


def closed(schema):
    """The schema with no room for a member that it does not name."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if "properties" in schema else {}
    return {key: closed(value) for key, value in schema.items()} | shut


def check_described(document, path, reply, request=None):
    from jsonschema import Draft202012Validator

    [operation] = document["paths"][path].values()
    schema = operation["responses"][str(reply.status)]["content"]["application/json"]["schema"]
    Draft202012Validator(closed(schema | {"components": document["components"]})).validate(
        reply.json
    )
    if request is not None:
        schema = operation["requestBody"]["content"]["application/json"]["schema"]
        assert Draft202012Validator(schema).is_valid(request) == (reply.status == 200)


@pytest.fixture(scope="module")
def document(pump):
    return pump.get("/openapi.json").json


@pytest.mark.parametrize(("query", "parts"), CASES)
def test_a_route_writes_the_json_of_its_command(pump, document, tmp_path, query, parts):
    keywords = {name: value for part, _ in parts for name, value in part.items()}
    costs = tmp_path / "costs.json"
    costs.write_text(json.dumps(keywords.get("cost") or keywords.get("test_costs")))
    words = [costs if word == "FILE" else word for _, flags in parts for word in flags.split()]
    done, reply = run(query, PUMP, *words, "--format", "json"), pump.post(query, keywords)
    assert done.code == (3 if IMPOSSIBLE in parts else 4 if NO_MEMORY in parts else 0)
    assert (reply.status, reply.text) == (200, done.out)
    check_described(document, f"/api/{query}", reply, keywords)


def test_the_time_limit_of_the_server_or_of_a_request_gives_what_was_found(document, tmp_path):
    path = write_uai(grid(30), tmp_path / "grid.uai")
    done = run("explain", path, "-k", 100, "--time-limit", "1ms", "--format", "json")
    with serving(path, time_limit=0.01) as client:
        for keywords in ({"k": 100}, {"k": 100, "time_limit": 0.001}):
            reply = client.post("explain", keywords)
            assert reply.json["status"] == done.json["status"] == "time_limit"
            check_described(document, "/api/explain", reply, keywords)


def test_a_numeral_names_the_state_that_is_written_that_way():
    with serving(named("code", "other", states=("250.0", "250.00"))) as client:
        for state in ("250.0", "250.00"):
            body = f'{{"evidence": {{"code": {state}}}, "normal": {{"other": [{state}]}}}}'
            found = client.send("POST", "/api/diagnose", body, JSON).json
            assert (found["evidence"], found["normal"]) == ({"code": state}, {"other": [state]})


def test_the_network_is_the_json_of_info(document):
    with serving(DATASETS / "clinic.xdsl") as clinic:
        reply = clinic.get("/api/network")
    assert reply.text == run("info", DATASETS / "clinic.xdsl", "--format", "json").out
    check_described(document, "/api/network", reply)


@pytest.mark.parametrize("keywords", [{"k": 1001}, {"cost": "costs.csv"}, {"kk": 1}, {"mass": 2}])
def test_the_description_rules_out_what_is_refused(pump, document, keywords):
    check_described(document, "/api/explain", pump.post("explain", keywords), keywords)


def test_the_description_is_valid_and_has_the_python_keywords(document):
    from openapi_spec_validator import validate

    validate(document)
    assert "//" not in json.dumps(document)
    for query in ("explain", "marginals", "diagnose"):
        body = document["paths"][f"/api/{query}"]["post"]["requestBody"]
        keywords = inspect.signature(getattr(bn2wme.Explainer, query)).parameters.keys()
        described = body["content"]["application/json"]["schema"]["properties"].keys()
        assert described == keywords - {"self", "stop", "progress"}


def test_concurrent_queries_get_the_answers_of_an_explainer_on_its_own():
    explainer, rng = bn2wme.Explainer(PUMP), np.random.default_rng(0)
    asked = [
        (query, {"evidence": random_evidence(rng, explainer.network, 0.15)})
        for query in ("explain", "marginals", "diagnose") * 12
    ]

    def in_python(query, keywords):
        try:
            return getattr(explainer, query)(**keywords).to_dict()
        except bn2wme.ImpossibleEvidenceError:
            return None

    with serving(PUMP) as fresh, ThreadPoolExecutor(8) as threads:
        replies = list(threads.map(lambda each: fresh.post(*each).json, asked))
        shared = list(threads.map(lambda each: in_python(*each), asked))
    alone = [in_python(*each) for each in asked]
    assert shared == alone and sum(map(bool, alone)) > len(asked) / 2
    assert [None if "conflict" in reply else reply for reply in replies] == alone


def test_a_posterior_too_small_for_a_float_keeps_its_digits():
    names = [f"x{i}" for i in range(1200)]
    coins = bn2wme.Network(dict.fromkeys(names, ("a", "b")), {name: [0.5, 0.5] for name in names})
    with serving(coins) as client:
        [best] = json.loads(client.post("explain", {}).text, parse_float=str)["explanations"]
    assert best["posterior"].endswith(f"e{math.floor(1200 * math.log10(0.5))}")
