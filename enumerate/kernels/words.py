"""The machine types of the kernels. `words.pyi` tells a type checker what they are in Python.

Division and remainder are only taken of numbers that are not negative, where C agrees with Python.
"""

from array import array

import cython

Int = cython.typedef(cython.Py_ssize_t)
Long = cython.typedef(cython.longlong)
Word = cython.typedef(cython.ulonglong)
Real = cython.typedef(cython.double)
Nothing = cython.typedef(cython.void)
Flag = cython.typedef(cython.bint)
# Known to the C compiler, which can then unroll and vectorise.
Constant = cython.typedef(cython.const[Int])

Ints = cython.typedef(cython.int[::1])
Longs = cython.typedef(cython.longlong[::1])
Residues = cython.typedef(cython.uint[::1])
Words = cython.typedef(cython.ulonglong[::1])
Reals = cython.typedef(cython.double[::1])
Bytes = cython.typedef(cython.uchar[::1])
Text = cython.typedef(cython.const[cython.uchar][::1])

if not cython.compiled:
    # Before Cython 3.3, a const type cannot be called from Python.
    Constant, Text = Int, Bytes

_ZEROS = {code: array(code, [0]) for code in "iqIQd"}


@cython.cfunc
def zeros(code: str, size: Int) -> object:
    return _ZEROS[code] * size
