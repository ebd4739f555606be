"""The real server on a free loopback port, run on a thread of the test's process."""

import http.client
import json
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass

import bn2wme
from bn2wme._server.access import access_rules
from bn2wme._server.listening import Server, listen, url_of
from bn2wme._server.queries import Queries
from bn2wme._server.settings import ServerLimits
from tests.support.networks import DATASETS

PUMP = DATASETS / "machine.xdsl"
LOOPBACK = "127.0.0.1"
JSON = {"Content-Type": "application/json"}
PATIENCE = 60  # seconds after which a test gives up, and not a time that it asserts


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        assert self.headers["Content-Type"] == "application/json"
        return json.loads(self.text)

    def refuses(self, status, words):
        """Whether this is an error of the documented form, with these words in its message."""
        return self.status == status and [*self.json] == ["error"] and words in self.json["error"]


def reply_on(connection):
    reply = connection.getresponse()
    return Reply(reply.status, reply.headers, reply.read().decode())


@dataclass
class Client:
    port: int
    url: str = ""
    server: Server | None = None

    def connect(self):
        return closing(http.client.HTTPConnection(LOOPBACK, self.port, timeout=PATIENCE))

    def send(self, method, path, body=None, headers=None):
        with self.connect() as connection:
            connection.request(method, path, body, headers or {})
            return reply_on(connection)

    def get(self, path, headers=None):
        return self.send("GET", path, headers=headers)

    def post(self, query, keywords, headers=None):
        return self.send("POST", f"/api/{query}", json.dumps(keywords), JSON | (headers or {}))


@contextmanager
def serving(network, *, access=None, defaults=None, port=0, **limits):
    """Whatever address `access` was made for, the server listens on loopback alone."""
    queries = Queries(bn2wme.load(network), ServerLimits(**limits), defaults or {})
    server = Server(queries, access or access_rules(LOOPBACK, LOOPBACK))
    with listen(LOOPBACK, port) as listener:
        client = Client(listener.getsockname()[1], url_of(listener), server)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield client
        finally:
            server.stop()
            thread.join()


def until(condition):
    """Wait for something that another thread or process brings about."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
