"""Queries, significance tests and tallies. Internal: import from `enumerate`."""
