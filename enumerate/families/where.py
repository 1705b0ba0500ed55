"""Stored pickles find the result of `Family.where` under this module's name."""

from enumerate.families.family import Where as Where
