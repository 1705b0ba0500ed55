"""Online products on threads, against sums taken term by term."""

from math import comb

import pytest
from gmpy2 import get_context, mpz

from enumerate.exact import online


@pytest.mark.parametrize("labeled", [False, True])
def test_blocks_on_threads_give_the_plain_sums(monkeypatch, labeled):
    monkeypatch.setattr(online, "_BITS_FOR_A_THREAD", 0)
    last = 200 if labeled else 530
    f = [mpz(-3) ** i + i for i in range(last)]
    g = [mpz(2) ** i - i for i in range(last)]
    product = online.Convolution(f, g, last, labeled)
    for m in range(1, last + 1):
        terms = ((comb(m, i) if labeled else 1) * f[i] * g[m - i] for i in range(1, m))
        assert product.middle(m) == sum(terms)
    assert not get_context().allow_release_gil
