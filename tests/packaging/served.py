"""Checks that an installed bn2wme serves each file of the page, and renders a diagnosis."""

import http.client
import json
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

root = Path(sys.argv[1])
program = Path(sys.executable).with_name("bn2wme")
command = [program, "serve", root / "datasets/machine.xdsl", "--port", "0"]
static = {file.name for file in (root / "bn2wme/_server/static").iterdir()} - {"index.html"}

with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = urlsplit(server.stdout.readline()).netloc
        assert address, "the server did not start"
        connection = http.client.HTTPConnection(address)
        for path in ["/", *(f"/static/{name}" for name in [*static, "page.css", "page.js"])]:
            connection.request("GET", path)
            reply = connection.getresponse()
            assert reply.read() and reply.status == 200, path
        connection.request("POST", "/page/diagnosis", "{}", {"Content-Type": "application/json"})
        faults, tests, *_ = map(json.loads, connection.getresponse().read().splitlines())
        assert "fault_strainer" in faults["html"]
        assert "pressure" in json.dumps(tests["tests"])
    finally:
        server.terminate()
assert server.returncode == 130, server.returncode
