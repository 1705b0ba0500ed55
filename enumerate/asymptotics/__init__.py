"""Logarithms of the counts at any size, and their symbolic forms. Internal."""
