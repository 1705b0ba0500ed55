"""The Family contract and its implementations. Internal: import from `enumerate`."""
