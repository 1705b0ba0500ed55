"""The `enumerate` command: argument parsing and printing."""
