"""The number of balanced quartets: sets of four leaves that induce the tree ((a,b),(c,d)).

Such a set has two leaves on each side of its common ancestor. Unlike the other indices, it is
greater the more balanced the tree is.
"""

from math import comb

from enumerate.statistics.additive import QuadraticStatistic


class Quartets(QuadraticStatistic):
    name = "quartets"
    definition = "the sets of four leaves that form two cherries"
    largest_exact, largest_exact_with_parameter = 60, 40

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return comb(a, 2) * comb(b, 2)


QUARTETS = Quartets()
