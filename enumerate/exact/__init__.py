"""Exact arithmetic that knows nothing of trees. Internal."""
