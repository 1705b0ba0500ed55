"""Pickles of release 0.2.0 look for the result of `significance` under this module's name."""

from enumerate.probability.shape_tests import Significance as Significance
