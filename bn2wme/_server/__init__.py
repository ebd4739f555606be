"""The server behind `bn2wme serve`: a page for diagnosing, and JSON routes for other programs.

A request passes `guard.py`, is routed by `app.py` and read by `body.py`, and then gets a thread
from `workers.py`. There `keywords.py` checks it, and `queries.py` or `page.py` answers it.
"""
