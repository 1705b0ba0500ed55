"""Readers of the files that users bring, and adapters to other libraries. Internal."""
