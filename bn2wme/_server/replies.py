"""Replies in JSON, and the one form that every error takes."""

from __future__ import annotations

import json

from starlette.responses import Response

from bn2wme._server.refusal import Refusal

JSON = "application/json"


def json_reply(text: str) -> Response:
    """A successful reply, whose JSON is already written."""
    return Response(text, media_type=JSON)


def error_reply(refusal: Refusal) -> Response:
    """The JSON is all ASCII, so that whatever the message quotes can be sent."""
    text = json.dumps({"error": str(refusal)}) + "\n"
    return Response(text, refusal.status, refusal.headers, JSON)
