"""The family whose uniform law is each of the three plain null models."""

from enumerate import RankedTrees, Trees
from enumerate.families.family import class_of

MODELS = {"uniform": Trees, "yule": RankedTrees, "shapes": lambda n: Trees(n, labeled=False)}


def laws_of(family):
    """Return the names of the statistics that have an exact distribution in the family."""
    return [statistic.name for statistic in class_of(family).exact_laws()]
