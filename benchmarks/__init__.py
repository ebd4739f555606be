"""Measurements of time and memory, most of them against other solvers, called peers."""
