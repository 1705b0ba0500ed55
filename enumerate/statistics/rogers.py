"""Rogers's index: the number of nodes whose two sides differ in their numbers of leaves."""

from enumerate.statistics.additive import QuadraticStatistic


class Rogers(QuadraticStatistic):
    name = "rogers"
    definition = "the nodes whose two sides differ in their numbers of leaves"
    largest_exact, largest_exact_with_parameter = 400, 150
    is_inverted = True

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return int(a != b)


ROGERS = Rogers()
