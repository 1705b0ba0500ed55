"""The family whose uniform law is each of the three plain null models."""

from enumerate import RankedTrees, Trees

MODELS = {"uniform": Trees, "yule": RankedTrees, "shapes": lambda n: Trees(n, labeled=False)}
