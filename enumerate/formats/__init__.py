"""Readers of users' files, safe writing, and adapters to other libraries."""
