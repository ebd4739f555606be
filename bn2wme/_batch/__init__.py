"""Explaining every row of a table.

A block of rows becomes distinct `Cases`, a `Solver` turns slices of those into `Lines`, and a
`Schema` makes columns of them. Python works per distinct value and per slice, never per row.
"""
