"""Probabilities of events and trees, significance tests, and tallies."""
