"""Writes results as text for a terminal, as data files and as HTML pages."""
