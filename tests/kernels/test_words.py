"""The kernels against plain Python."""

import math
import struct
from array import array
from collections import Counter
from itertools import permutations
from random import Random

import pytest
from gmpy2 import mpq

from enumerate import RankedTrees, Tree
from enumerate.exact.randomness import ExactChoice, bits_of, shuffled, uniform_digits
from enumerate.kernels import kernels
from enumerate.structures.blocks import Block
from enumerate.structures.newick.writer import number_text, texts_of
from enumerate.structures.tree import nodes_of
from tests import fuzz_newick
from tests.chi_square import fits


@pytest.mark.parametrize("shift", [0, 12, 13, 28, 29, 60])
def test_digits_are_uniform_at_every_width(shift):
    digits = uniform_digits(bits_of(1), [3 << shift] * 6000)
    assert fits((digit >> shift for digit in digits), {0, 1, 2})
    assert fits((digit % 3 for digit in digits), {0, 1, 2})


def test_permutations_are_uniform():
    bits = bits_of(1)
    assert fits((tuple(shuffled(bits, "abcd")) for _ in range(1200)), set(permutations("abcd")))


def test_a_choice_is_exact_however_few_bits_are_known():
    def chances():
        return ((k, mpq(1, 3**k), mpq(1, 2 * 3**k)) for k in range(1, 10**9))

    choice, rng, bits = ExactChoice(chances), Random(1), bits_of(1)
    law = {0: 27, 1: 18, 2: 6, 3: 3}
    assert fits((min(choice.draw(bits), 3) for _ in range(3000)), law)
    assert fits((min(choice.settle(rng, rng.getrandbits(1), 1), 3) for _ in range(3000)), law)


def test_an_error_of_the_generator_gets_through():
    class Broken(Random):
        def randbytes(self, size):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        uniform_digits(bits_of(Broken()), [5, 7])


def awkward_doubles(rng, count):
    for _ in range(count):
        power = rng.choice([2.0 ** rng.randint(-20, 55), 10.0 ** rng.randint(-7, 17)])
        yield from (power, math.nextafter(power, 0), math.nextafter(power, math.inf))
        yield rng.random() * 10 ** rng.randint(-7, 17)
        yield round(rng.random() * 10 ** rng.randint(-2, 6), rng.randint(0, 16))
        yield -rng.getrandbits(rng.randint(0, 53)) / 2 ** rng.randint(0, 60)
        yield struct.unpack("d", struct.pack("Q", rng.getrandbits(62)))[0]


def test_lengths_are_written_as_python_writes_them():
    texts = list(map(number_text, awkward_doubles(Random(1), 4000)))
    newick = "(" + ",".join(f":{text}" for text in texts) + ");"
    assert Tree(newick).newick() == newick


def test_lengths_are_read_as_python_reads_them():
    rng = Random(2)
    forms = ["{!r}", "{:.16g}", "{:.17e}", "{:.18g}", "{:.6f}", "{:.20f}", "{:.3E}"]
    texts = [rng.choice(forms).format(value) for value in awkward_doubles(rng, 4000)]
    texts += [
        "9007199254740993",
        "4503599627370496.5",
        "4503599627370497.5",
        ".5",
        "5.",
        "-0",
        "+1",
    ]
    lengths = nodes_of(Tree("(" + ",".join(f":{text}" for text in texts) + ");")).lengths
    assert lengths[1:].tobytes() == array("d", map(float, texts)).tobytes()


def test_damaged_trees_are_read_alike_on_every_path():
    rng = Random(1)
    for _ in range(1500):
        fuzz_newick.check(rng)


@pytest.mark.parametrize("shape", ["(,);", "((,),((,),));", "(((,),(,)),((,),(,)));"])
def test_all_permutations_give_each_ranking_equally_often(shape):
    tree, met = Tree(shape), Counter()
    sizes = kernels.measures.leaf_counts(array("i", nodes_of(tree).arities))
    for order in permutations(range(tree.n - 1)):
        block = Block.of(*kernels.levels.leveled(sizes, array("i", order)))
        met.update(texts_of(block._replace(inner="levels")))
    ranked = [str(own) for own in RankedTrees(tree.n, labeled=False) if own.shape() == tree.shape()]
    assert sorted(met) == sorted(ranked) and len(set(met.values())) == 1
