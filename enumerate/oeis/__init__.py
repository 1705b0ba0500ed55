"""The registered sequences of the OEIS, and its b-files.

>>> from enumerate.oeis import terms
>>> {n: int(value) for n, value in terms("A258620", 5).items()}
{1: 1, 2: 1, 3: 2, 4: 13, 5: 114}
"""

from enumerate.oeis.bfile import Difference, check, read_bfile
from enumerate.oeis.identification import identify
from enumerate.oeis.registry import ids, terms

__all__ = ["Difference", "check", "identify", "ids", "read_bfile", "terms"]
