"""Diagnosis: which faults are present, which findings look wrong, and what to test next.

`roles.py` chooses the faults and the tests, `run.py` shares the limits among the parts, and
`results.py` holds what they find.
"""
