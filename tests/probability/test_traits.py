"""Parsimony scores, their distributions and their p-values, against slow methods."""

import math
from collections import Counter
from itertools import permutations
from random import Random

import pytest
from gmpy2 import mpq
from scipy.stats import chisquare

from enumerate import LimitError, Tree, Trees, parsimony_distribution, trait_significance
from enumerate.exact.workers import spread_over
from enumerate.laws.many_state_parsimony import score_counts_within
from enumerate.structures.tree import nodes_of

TWO_STATES = Tree("((((a1,a2),a3),b1),((b2,b3),(b4,a4)));")
THREE_STATES = Tree("((a1,a2,a3,b1),(b2,b3,(c1,c2)),c3);")


def letters(tree):
    return {label: label[0] for label in tree.labels}


def in_turn(tree, count):
    return {label: int(label) % count for label in tree.labels}


def sankoff_score(tree, states):
    """Try every state at every node."""
    stack, leaves, alphabet = [], list(states), set(states)
    for arity in reversed(nodes_of(tree).arities):
        if arity:
            children = [stack.pop() for _ in range(arity)]
            changed = [min(costs.values()) + 1 for costs in children]
            stack.append(
                {s: sum(min(c[s], other) for c, other in zip(children, changed)) for s in alphabet}
            )
        else:
            state = leaves.pop()
            stack.append({s: 0 if s == state else math.inf for s in alphabet})
    return min(stack[0].values())


def test_known_values():
    assert trait_significance(TWO_STATES, letters(TWO_STATES)) == (2, mpq(1, 5), mpq(34, 35))
    counts = parsimony_distribution(TWO_STATES, letters(TWO_STATES)).counts
    assert counts == {1: 2, 2: 12, 3: 40, 4: 16}
    for tree in THREE_STATES, THREE_STATES.unrooted(), THREE_STATES.rooted_on("b2"):
        assert trait_significance(tree, letters(tree))[:2] == (4, mpq(19, 70))


@pytest.mark.parametrize("state_count", [2, 3, 7, 63, 64, 130])
def test_scores_agree_with_sankoffs(state_count):
    rng = Random(state_count)
    star = Tree(f"({','.join(map(str, range(150)))});")
    for tree in Trees(150).sample(rng), Trees(150, binary=False).sample(rng), star:
        states = [*range(state_count), *rng.choices(range(state_count), k=150 - state_count)]
        rng.shuffle(states)
        result = trait_significance(tree, dict(zip(tree.labels, states)), draws=1)
        assert result.observed == sankoff_score(tree, states)


def test_scores_agree_with_dendropys():
    dendropy = pytest.importorskip("dendropy")
    from dendropy.model.parsimony import fitch_down_pass

    tree = Trees(80).sample(1)
    states, peer = in_turn(tree, 5), dendropy.Tree.get(data=str(tree), schema="newick")
    sets = {taxon: [{states[taxon.label]}] for taxon in peer.taxon_namespace}
    score = fitch_down_pass(peer.postorder_node_iter(), taxon_state_sets_map=sets)
    assert trait_significance(tree, states, draws=1).observed == score


@pytest.mark.parametrize("states", ["aabbbbb", "aabbccc", "abccccc", "aabbcd", "abcde"])
def test_the_distribution_counts_every_arrangement(states):
    n, frequencies = len(states), list(Counter(states).values())
    star = Tree(f"({','.join(map(str, range(n)))});")
    for tree in [star, *(Trees(n, binary=False).sample(seed) for seed in range(5))]:
        expected = Counter(sankoff_score(tree, order) for order in set(permutations(states)))
        assert score_counts_within(nodes_of(tree).arities, frequencies, math.inf) == expected


def test_the_draws_follow_the_exact_distribution():
    states = letters(THREE_STATES)
    exact = parsimony_distribution(THREE_STATES, states)
    drawn = parsimony_distribution(THREE_STATES, states, draws=60_000, seed=1)
    expected = [float(60_000 * exact.pmf(score)) for score in exact.counts]
    assert chisquare([int(drawn.counts[score]) for score in exact.counts], expected).pvalue > 1e-3
    result = trait_significance(THREE_STATES, states, draws=60_000, seed=1)
    assert result.p_lower == (drawn.cdf(4) * 60_000 + 1) / 60_001
    assert result.p_upper == (drawn.sf(3) * 60_000 + 1) / 60_001
    assert result.p_lower_interval[0] < result.p_lower < result.p_lower_interval[1]
    with spread_over(1):
        assert trait_significance(THREE_STATES, states, draws=60_000, seed=1) == result


def test_many_states_on_a_large_tree_are_sampled_or_refused():
    tree = Trees(200).sample(1)
    result = trait_significance(tree, in_turn(tree, 5), seed=1)
    assert (result.method, result.draws, result.proven) == ("sampled", 9999, False)
    with pytest.raises(LimitError, match="5 states on these 200 leaves"):
        trait_significance(tree, in_turn(tree, 5), method="exact")
    with pytest.raises(ValueError, match="the inversion is for two states"):
        trait_significance(tree, in_turn(tree, 5), method="inversion")


def test_leaves_without_a_state_are_pruned():
    tree = Tree("((((a1,a2),(x,a3)),b1),(((b2,b3),(b4,a4)),(y,z)));")
    with pytest.warns(UserWarning, match=r"pruned \(3 of 11\)"):
        result = trait_significance(tree, letters(TWO_STATES) | {"x": None})
    assert result[:2] == (2, mpq(1, 5))


def test_the_command(run, tmp_path):
    (tmp_path / "t.nwk").write_text(f"{TWO_STATES}\n((a1,a2),(b1,b2));\n")
    rows = "".join(f"{label},{label[1]},{label[0]}\n" for label in TWO_STATES.labels)
    (tmp_path / "s.csv").write_text(f"id,year,host\n{rows}")
    tested = run("traits t.nwk s.csv --column host").rows
    assert [row[:3] for row in tested] == [["2", "1/5", "34/35"], ["1", "1/3", "1"]]
    listed = run("traits t.nwk s.csv --column 3 --distribution --plot p.svg").rows
    assert [row[1] for row in listed] == ["2", "12", "40", "16"]
    assert (tmp_path / "p.svg").exists()
    assert run("traits t.nwk s.csv").status == 2


def test_the_inversion_agrees_with_the_fractions():
    tree = Trees(40).sample(1)
    states = in_turn(tree, 2)
    exact, inverted = (trait_significance(tree, states, method=m) for m in ("exact", "inversion"))
    assert list(map(float, inverted)) == pytest.approx(list(map(float, exact)), rel=1e-5)


def test_two_states_are_inverted_beyond_the_fractions():
    """Only the two arrangements that put one state in each half have a single change."""
    halves = (Trees(250).sample(1).relabeled([f"{s}{i}" for i in range(250)]) for s in "ab")
    tree = Tree(f"({','.join(str(half).rstrip(';') for half in halves)});")
    result = trait_significance(tree, letters(tree))
    assert (result.observed, result.method) == (1, "inversion")
    assert float(result.p_lower) * math.comb(500, 250) == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize("function", [trait_significance, parsimony_distribution])
def test_a_hopeless_number_of_draws_is_refused(function):
    with pytest.raises(LimitError, match="draws times leaves"):
        function(TWO_STATES, {label: label[0] for label in TWO_STATES.labels}, draws=10**12)
