"""Immutable trees, dendrograms and tanglegrams: their text, equality and statistics."""
