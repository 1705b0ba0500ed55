"""Exact queries, significance tests and tallies."""
