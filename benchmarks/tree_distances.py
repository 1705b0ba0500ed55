"""The triplet, quartet and branch-length distances of one pair of trees."""

from benchmarks.job import Job, Side
from enumerate import RankedTrees, Tree, Trees, tree_distance


def _uniform(n: int) -> list[Tree]:
    return list(Trees(n).samples(2, 1))


def _ladders(n: int) -> list[Tree]:
    """Return two caterpillars that end in a polytomy, in which no pair of nodes is skipped."""
    text = "[&R]" + "(" * (n - 3) + "1,2,3,4)" + "".join(f",{leaf})" for leaf in range(5, n + 1))
    return [Tree(text + ";")] * 2


def _subtree_job(metric: str, n: int, ladders: bool = False) -> Job:
    side = Side(
        lambda pair: tree_distance(*pair, metric),
        prepare=lambda: _ladders(n) if ladders else _uniform(n),
    )
    return Job(f"{metric} distance of {'ladders' if ladders else 'uniform trees'}, n = {n}", side)


def _length_job(metric: str, peer_name: str, n: int) -> Job:
    def texts() -> list[str]:
        return [tree.newick() for tree in RankedTrees(n).samples(2, 1, times="coalescent")]

    def peer(pair: list[str]) -> float:
        import dendropy

        settings = {"taxon_namespace": dendropy.TaxonNamespace(), "rooting": "force-rooted"}
        trees = [dendropy.Tree.get(data=text, schema="newick", **settings) for text in pair]
        return float(getattr(dendropy.calculate.treecompare, peer_name)(*trees))

    answer = "{:.6g}".format
    ours = Side(lambda pair: tree_distance(*pair, metric, rooted=True), answer, prepare=texts)
    baseline = "DendroPy", Side(peer, answer, ["dendropy"], texts)
    return Job(f"{metric} distance from Newick text, n = {n}", ours, (baseline,))


JOBS = [
    *(
        _subtree_job(metric, n, ladders)
        for metric in ("triplet", "quartet")
        for n, ladders in ((1000, False), (1000, True), (10_000, False))
    ),
    _length_job("weighted-rf", "weighted_robinson_foulds_distance", 1000),
    _length_job("branch-score", "euclidean_distance", 1000),
]
