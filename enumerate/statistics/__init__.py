"""The statistics of trees: one module for each, and `registry` to find them by name."""
