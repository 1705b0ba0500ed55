"""The null models: one module for each, and `registry` to find them by name. Internal."""
