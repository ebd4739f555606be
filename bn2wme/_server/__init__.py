"""The server behind `bn2wme serve`: a page for diagnosing, and JSON routes for other programs.

A request passes `guard.py`, and `app.py` routes it to `endpoints.py`. That reads the body
and takes a thread from `workers.py`, on which `keywords.py` checks the request, and `queries.py` or
`page.py` answers it.
"""
