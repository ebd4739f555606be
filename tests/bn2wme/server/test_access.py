"""Who may use a server. The rules for other addresses are tried on a server on loopback."""

import pytest

from bn2wme._server.access import access_rules
from tests.support.networks import named
from tests.support.servers import JSON, LOOPBACK, serving

EVERY_ADDRESS = "0.0.0.0"


@pytest.mark.parametrize("host", ["localhost:8000", "LOCALHOST", "127.0.0.2:1", "[::1]:8000"])
def test_loopback_has_several_names(pump, host):
    assert pump.post("explain", {}, {"Host": host, "Origin": f"http://{host}"}).status == 200


@pytest.mark.parametrize(
    "host",
    [
        "other.test",
        "localhost.other.test",
        "127.0.0.1.other.test:80",
        "a@localhost",
        "192.0.2.1",
        "",
    ],
)
@pytest.mark.parametrize("path", ["/", "/api/network", "/nowhere"])
def test_another_host_is_refused(pump, host, path):
    assert pump.get(path, {"Host": host}).refuses(403, "--allow-host")


@pytest.mark.parametrize("origin", ["http://other.test", "null", "http://127.0.0.1:1", ""])
def test_another_origin_is_refused(pump, origin):
    assert pump.post("explain", {}, {"Origin": origin}).refuses(403, "may not use")
    preflight = pump.send("OPTIONS", "/api/explain", headers={"Origin": origin})
    assert preflight.status == 403 and "Access-Control-Allow-Origin" not in preflight.headers


@pytest.mark.parametrize("path", ["/", "/api/network", "/nowhere"])
def test_every_reply_confines_the_browser(pump, path):
    headers = pump.get(path).headers
    policy = dict(each.split(" ", 1) for each in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["connect-src"] == "'self'"
    assert (headers["Referrer-Policy"], headers["X-Content-Type-Options"]) == (
        "no-referrer",
        "nosniff",
    )


def test_only_plain_loopback_goes_without_a_token():
    assert [access_rules("localhost", each).token for each in (LOOPBACK, "::1")] == [None, None]
    rules = [access_rules(each, each) for each in (EVERY_ADDRESS, "::", "192.0.2.1")]
    rules.append(access_rules(LOOPBACK, LOOPBACK, ["lab.test"]))
    assert len({each.token for each in rules}) == 4
    assert all(len(each.token) >= 32 and each.token not in repr(each) for each in rules)


def test_on_another_address_nothing_about_the_network_comes_without_the_token():
    access = access_rules(EVERY_ADDRESS, EVERY_ADDRESS, ["Lab.test"])
    token = access.token
    right = {"Authorization": f"Bearer {token}"}
    with serving(named("hidden_name"), access=access) as client:
        for wrong in ("", "Bearer", f"Bearer {token[:-1]}", f"Basic {token}", token, "Bearer \xe9"):
            reply = client.post("explain", {}, {"Authorization": wrong})
            assert reply.refuses(401, "token") and reply.headers["WWW-Authenticate"] == "Bearer"
        for path in ("/api/network", "/openapi.json", "/page/variables"):
            assert client.get(f"{path}?token={token}").status == 401
            assert client.get(path, right).status == 200
        for path in ("/api/marginals", "/api/diagnose", "/page/diagnosis", "/page/report"):
            assert client.send("POST", path, "{}", JSON).status == 401
            assert "hidden_name" in client.send("POST", path, "{}", JSON | right).text
        page = client.get("/")
        assert page.status == 200 and "hidden_name" not in page.text and token not in page.text
        hosts = {"lab.test": 200, "192.0.2.1:8000": 200, "other.test": 403}
        assert {host: client.get("/", {"Host": host}).status for host in hosts} == hosts
        assert client.post("explain", {}, right | {"Origin": "http://other.test"}).status == 403
        assert client.get("/openapi.json", right).json["security"] == [{"token": []}]
