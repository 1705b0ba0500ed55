"""Our order of binary shapes agrees with Furnas's up to 8 leaves only, as docs/papers.md says."""

from functools import cache

from enumerate import Trees


@cache
def left_light(n):
    """List the shapes by the size of the lighter side, then by its rank, then by the other's."""
    if n == 1:
        return [""]
    return [
        f"({light},{heavy})"
        for size in range(1, n // 2 + 1)
        for i, light in enumerate(left_light(size))
        for j, heavy in enumerate(left_light(n - size))
        if 2 * size < n or i <= j
    ]


def test_the_orders_first_differ_at_nine_leaves():
    moved = [
        sum(Trees(n, labeled=False).rank(f"{shape};") != i for i, shape in enumerate(left_light(n)))
        for n in range(2, 11)
    ]
    assert moved == [0, 0, 0, 0, 0, 0, 0, 4, 16]
    assert left_light(9)[44 - 1] == "(((,),(,)),(,(,(,(,)))))"
