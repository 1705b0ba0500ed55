"""Immutable trees, dendrograms and tanglegrams: text, equality, statistics. Internal."""
