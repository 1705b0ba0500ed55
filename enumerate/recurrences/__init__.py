"""Formulas and recurrences that count trees, with one module for each subject.

Public: the names in `__all__` of `dendrogram`, `duplication`, `schroeder` and `tanglegram`.

>>> from enumerate.recurrences import duplication, schroeder, tanglegram
>>> duplication.p(6, 1), tanglegram.t(4), schroeder.g(5)
(mpz(16), mpz(13), mpz(75))
"""
