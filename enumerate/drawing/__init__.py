"""Pictures. Internal: import from `enumerate`."""
