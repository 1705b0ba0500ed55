"""Newick text: its comments and quotes, its parser and its writer."""
