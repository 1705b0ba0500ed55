"""The number of pitchforks: clades of three leaves."""

from enumerate.statistics.additive import QuadraticStatistic


class Pitchforks(QuadraticStatistic):
    name = "pitchforks"
    definition = "the clades of three leaves"
    largest_exact, largest_exact_with_parameter = 1_000, 200
    is_inverted = True

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return int(a + b == 3)


PITCHFORKS = Pitchforks()
