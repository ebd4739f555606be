"""The one form that every error takes."""

from __future__ import annotations

import json

from starlette.responses import Response

from bn2wme._server.refusal import Refusal

JSON = "application/json"


def error_reply(refusal: Refusal) -> Response:
    """The JSON is all ASCII, so that whatever the message quotes can be sent."""
    text = json.dumps({"error": str(refusal)}) + "\n"
    return Response(text, refusal.status, refusal.headers, JSON)
