"""The quadratic Colless index, which squares the difference between the two sides of each node."""

from enumerate.statistics.additive import QuadraticStatistic


class QuadraticColless(QuadraticStatistic):
    name = "quadratic-colless"
    definition = "the sum over the nodes of the squared difference between their two sides' leaves"
    largest_exact, largest_exact_with_parameter = 100, 50

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return (b - a) ** 2


QUADRATIC_COLLESS = QuadraticColless()
