"""Internal tools that know nothing of trees: exact arithmetic, caches, limits and workers."""
