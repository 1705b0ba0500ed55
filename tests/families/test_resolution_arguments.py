"""The constraints of `Resolutions` may be passed by position, as `tree` or as `trees`."""

import pytest

from enumerate import Resolutions


@pytest.mark.parametrize("given", ["(a,b,c,d);", ["((a,b),c);", "((c,d),e);"]])
def test_tree_and_trees_name_the_same_argument(given):
    members = list(Resolutions(given))
    assert members
    assert list(Resolutions(tree=given)) == list(Resolutions(trees=given)) == members


@pytest.mark.parametrize("arguments", [{}, {"tree": "(a,b,c);", "trees": "(a,b,c);"}])
def test_exactly_one_of_them_is_needed(arguments):
    with pytest.raises(TypeError, match="exactly one"):
        Resolutions(**arguments)
