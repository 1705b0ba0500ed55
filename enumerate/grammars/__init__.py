"""Families as rules: parsing, counting, ranking and drawing. Internal."""
