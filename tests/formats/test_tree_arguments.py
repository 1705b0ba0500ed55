"""Every function that takes a tree takes whatever `read` takes."""

import io

import dendropy
import numpy as np
import pandas as pd
import pytest
import tskit

import enumerate as en

TEXT = "(((1:1,2:1):1,3:2):2,(4:3,5:3):1);"
OTHER = "(((1,3),2),(4,5));"

SOURCES = {
    "dendropy": lambda path: en.to_dendropy(TEXT),
    "biopython": lambda path: en.to_biopython(TEXT),
    "tskit": lambda path: en.to_tskit(TEXT),
    "tree sequence": lambda path: en.to_tskit(TEXT).tree_sequence,
    "path": lambda path: path,
    "path as text": str,
    "open file": lambda path: io.StringIO(TEXT),
    "bytes": lambda path: TEXT.encode(),
    "nexus": lambda path: f"#NEXUS\nbegin trees; tree t = {TEXT} end;",
    "list": lambda path: [TEXT],
    "linkage": lambda path: en.to_linkage(TEXT),
    "linkage as lists": lambda path: en.to_linkage(TEXT).tolist(),
    "dendrogram": lambda path: en.Dendrogram.from_tree(TEXT),
}
CALLS = [
    lambda tree: en.significance(tree, "colless", "yule"),
    lambda tree: en.topology_probability(tree, "yule"),
    lambda tree: en.shape_probability(tree),
    lambda tree: en.robinson_foulds(tree, OTHER),
    lambda tree: en.distance_significance(OTHER, tree),
    lambda tree: en.distance_distribution(tree),
    lambda tree: en.distance_matrix([tree, OTHER]).tolist(),
    lambda tree: en.estimate_beta(tree),
    lambda tree: en.goodness_of_fit(tree, seed=1, draws=19).p_value,
    lambda tree: en.automorphism_count(tree),
    lambda tree: en.cycle_type_counts(tree),
    lambda tree: en.tanglegrams_on(tree, OTHER),
    lambda tree: en.Tanglegram(tree, OTHER),
    lambda tree: en.TangledChain([tree, OTHER]),
    lambda tree: en.Resolutions(tree).count(),
    lambda tree: en.Trees(5).rank(tree),
    lambda tree: en.RankedTrees(5).rank(tree),
    lambda tree: tree in en.Trees(5).where("cherries == 2"),
    lambda tree: en.Tree(OTHER).copies(tree),
    lambda tree: en.Dendrogram.from_tree(tree),
    lambda tree: en.recognize(tree) is None,
    lambda tree: en.to_linkage(tree).tolist(),
    lambda tree: len(en.to_dendropy(tree).leaf_nodes()),
    lambda tree: en.draw(tree).startswith("<svg"),
]


@pytest.mark.parametrize("kind", SOURCES)
def test_each_source_gives_the_result_of_its_text(kind, tmp_path):
    path = tmp_path / "tree.nwk"
    path.write_text(TEXT)
    for number, call in enumerate(CALLS):
        assert call(SOURCES[kind](path)) == call(TEXT), number


def test_collections_of_trees():
    expected = [[0, 2], [2, 0]]
    texts = [TEXT, OTHER]
    lists = dendropy.TreeList.get(data="".join(texts), schema="newick")
    for source in ("\n".join(texts), iter(texts), np.array(texts), pd.Series(texts), lists):
        assert en.distance_matrix(source).tolist() == expected


def test_a_reused_tskit_tree_is_converted_as_it_is_yielded():
    tables = tskit.TableCollection(2)
    for time in (0, 0, 0, 1, 1, 2):
        tables.nodes.add_row(time == 0, time)
    for left, inner, pair, third in ((0, 3, (0, 1), 2), (1, 4, (1, 2), 0)):
        for parent, child in ((inner, pair[0]), (inner, pair[1]), (5, inner), (5, third)):
            tables.edges.add_row(left, left + 1, parent, child)
    tables.sort()
    trees = tables.tree_sequence().trees()
    assert en.distance_matrix(trees, rooted=True).tolist() == [[0, 2], [2, 0]]


def test_a_source_of_several_trees_or_a_missing_file_is_refused():
    with pytest.raises(ValueError, match="must hold one tree, but it holds several"):
        en.automorphism_count(en.Trees(30))
    with pytest.raises(FileNotFoundError):
        en.significance("missing.nwk", "sackin")
    assert "missing.nwk" not in en.Trees(1)
    assert en.automorphism_count("leaf") == 1


def test_to_dendropy_matches_taxa_as_the_namespace_does():
    namespace = dendropy.TaxonNamespace(["Cat", "dog", "OWL"])
    tree = en.to_dendropy("((cat,Dog),owl);", namespace)
    assert [leaf.taxon for leaf in tree.leaf_nodes()] == list(namespace)
    assert len(namespace) == 3
    strict = dendropy.TaxonNamespace(["Cat"], is_case_sensitive=True)
    en.to_dendropy("(cat,Cat);", strict)
    assert strict.labels() == ["Cat", "cat"]


def test_a_list_of_layouts_is_not_taken_for_a_matrix():
    assert en.draw([en.untangle(TEXT, OTHER)]) == en.draw(en.untangle(TEXT, OTHER))
