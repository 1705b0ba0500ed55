"""The methods of `Family` that give the exact distribution and moments of a statistic."""

from typing import TYPE_CHECKING

from gmpy2 import mpq

from enumerate.exact.distribution import Distribution
from enumerate.families.family_base import FamilyBase, Item
from enumerate.statistics.statistic import Statistic

if TYPE_CHECKING:
    from concurrent.futures import Executor


class StatisticMethods(FamilyBase[Item]):
    """The part of `Family` that describes a statistic over all members."""

    __slots__ = ()

    def distribution(
        self,
        statistic: str | Statistic,
        *,
        null: str | None = None,
        jobs: int | None = None,
        executor: "Executor | None" = None,
    ) -> Distribution:
        """Return the exact distribution of a statistic, without listing the members.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution, such as "cherries".
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.
        jobs : int, optional
            The number of processes. A balance index is counted modulo many primes, which they
            share.
        executor : concurrent.futures.Executor, optional
            An executor of your own, to use instead of new processes.

        Returns
        -------
        Distribution
            The number of members with each value. Under a null model these are integer weights that
            are proportional to the probabilities.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> dict(Trees(4).distribution("cherries").counts)
        {1: mpz(12), 2: mpz(3)}
        """
        from enumerate.exact.workers import spread_over

        combinatorial_class = self._under(null)._class
        with spread_over(jobs, executor):
            return combinatorial_class.distribution(
                self._n, combinatorial_class.statistic(statistic)
            )

    def extremes(self, statistic: str | Statistic) -> tuple[int, int]:
        """Return the least and the greatest value of a statistic among the members.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution.

        Returns
        -------
        tuple of int
            The two values. For rooted binary trees they reach far past the distribution's limit.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(100).extremes("rogers")
        (2, 98)
        """
        return self._class.extremes(self._n, self._class.statistic(statistic))

    def mean(self, statistic: str | Statistic, *, null: str | None = None) -> mpq:
        """Return the exact mean of a statistic.

        The mean and variance are often within reach at sizes where the distribution is not.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution, such as "cherries".
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.

        Returns
        -------
        mpq
            The mean, as a gmpy2 fraction.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(10).mean("cophenetic")
        mpq(185517,2431)
        """
        return self._under(null)._moments(statistic)[0]

    def variance(self, statistic: str | Statistic, *, null: str | None = None) -> mpq:
        """Return the exact variance of a statistic.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution, such as "cherries".
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.

        Returns
        -------
        mpq
            The variance, as a gmpy2 fraction.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(4).variance("cherries")
        mpq(4,25)
        """
        return self._under(null)._moments(statistic)[1]
