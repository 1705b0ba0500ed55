"""The kernel for sums over clades against the table of tolls, which large blocks fall back on."""

import pytest

from enumerate import Trees


@pytest.mark.parametrize("name", ["sackin", "cophenetic"])
@pytest.mark.parametrize("binary", [True, False])
def test_both_kernels_agree(name, binary, monkeypatch):
    trees = [Trees(n, binary=binary).sample(seed=n) for n in (1, 2, 3, 9, 33, 500)]
    by_clades = [tree.statistic(name) for tree in trees]
    monkeypatch.setattr("enumerate.statistics.additive._MOST_NODES_BY_CLADES", 0)
    assert [tree.statistic(name) for tree in trees] == by_clades
