"""The machine types of the kernels, and the layout of the trees that they exchange.

`words.pyi` tells a type checker what the types are in Python. Division and remainder are only taken
of numbers that are not negative, where C agrees with Python.

A *block* holds trees end to end, with their nodes in preorder, in three arrays:

    arities   the number of children of each node, which is 0 for a leaf
    marks     an integer for each node, such as a leaf's label or a level, or 0 for none
    starts    the node at which each tree starts, and then the total number of nodes

A table is a flat array of rows of equal width. `rows` is the number of rows or trees, n is the
number of leaves of a tree, and `top` is the position of the top of a stack.

A kernel often holds an array under two names: the Python object that it returns, and a typed view
for its loops. Hot loops add or multiply by comparisons where a branch would be unpredictable. A C
function that can raise returns an integer, so that −1 can signal the exception.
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
    """Return an array of `size` zeros with the type code `code`."""
    return _ZEROS[code] * size
