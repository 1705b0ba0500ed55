"""Weighted draws and distributions, which release 0.2.0 does not have."""

from functools import partial
from typing import Any

from benchmarks.job import Job, Side
from enumerate import StrongSchroederTrees, Trees


def _drawn(family: Any, name: str, factor: str, draws: int) -> list[int]:
    values = family.sample_statistics(name, draws=draws, seed=1, weight=(name, factor))
    return list(values[:, 0])


def _job(title: str, family: Any, name: str, factor: str, draws: int) -> Job:
    side = Side(partial(_drawn, family, name, factor, draws), modules=["numpy"])
    return Job(f"draw {title} with the weight {name}={factor}", side)


def _distribution() -> list[Any]:
    return list(Trees(60).distribution("colless", weight=("colless", "9/10")).counts.values())


JOBS = [
    _job(
        "a strong Schröder tree of 10^6 leaves",
        StrongSchroederTrees(10**6),
        "internal-nodes",
        "1/1000",
        1,
    ),
    _job("1,000 trees of 20 leaves", Trees(20), "cherries", "3", 1_000),
    _job("100 trees of 60 leaves", Trees(60), "colless", "9/10", 100),
    Job("the distribution of colless on 60 leaves with the weight 9/10", Side(_distribution)),
]
