"""Random grammars that mislead a curve fit, and a comparison of their estimates with exact counts.

For a longer run than the suite's: python -m tests.grammars.awkward FIRST_SEED LAST_SEED
"""

import random
import sys
from collections import Counter
from contextlib import suppress

import gmpy2

from enumerate import Magnitude
from enumerate.exact.magnitude import precision, rounded
from enumerate.families.by_rules import compiled
from enumerate.grammars import counting
from enumerate.grammars.estimates import IrregularGrowth, estimate
from enumerate.grammars.sizes import sizes_of

TABLE, SIZES, DIGITS = 600, range(1490, 1502), 12


def several_singularities(rng):
    a, b, c = (rng.randint(1, 4) for _ in range(3))
    k = rng.randint(2, 4)
    return rng.choice(
        [
            f"A = 1 + {a}*Z*B; B = 1 + {b}*Z*C; C = 1 + {c}*Z*A",
            f"A = 1 + {a}*Z*B; B = Z^{k} + {b + 1}*Z*A",
            f"T = SEQ({a + 1}*Z) + {b}*Z^{c}*SEQ({(a + 1) ** k}*Z^{k})",
            f"T = SEQ({a + 1}*Z)*SEQ({(a + 1) ** k}*Z^{k})",
            f"A = Z + A^2; B = Z^2 + 4*B^2; T = A + {a}*Z^{b}*B",
        ]
    )


def near_period(rng):
    a, k = rng.randint(2, 5), rng.randint(2, 30)
    return rng.choice(
        [
            f"T = Z + T^3 + T^{2 * a}",
            f"T = Z + MSET(T,{a},{a + 1})",
            f"T = SEQ({10**a}*Z^2 + Z^{2 * k + 1})",
            f"T = SEQ({a}*Z^{rng.randint(2, 12)})*SEQ(Z^{k})",
            f"T = Z + {a}*T^3 + Z^{2 * k}",
        ]
    )


def late_member(rng):
    a, late = rng.randint(2, 4), f"(Z^{rng.randint(5, 40)})^{rng.randint(1, 25)}"
    return rng.choice(
        [
            f"T = SEQ({a}*Z) + {late}*SEQ({a + 1}*Z)",
            f"T = SEQ({a}*Z^2) + {late}*SEQ({a}*Z^3)",
            f"T = Z + T^{a} + {late}",
            f"T = SEQ({a}*Z + ({a}*Z)^{rng.randint(20, 70)})",
            f"T = SEQ({10**a}*Z) + Z^{rng.randint(1, 9)}*SEQ({10**a + 1}*Z)",
        ]
    )


def difference(rng):
    a, k = rng.randint(2, 4), rng.randint(2, 60)
    return rng.choice(
        [
            f"A = Z + SEQ(A,2); B = Z + SEQ(B,2,{a + 1}); T = A - B",
            f"A = SEQ(SEQ(Z,1)); B = SEQ(SEQ(Z,1,{k})); T = A - B",
            f"T = SEQ({a}*Z) - SEQ({a * a}*Z^2)",
            f"A = Z + A^2; T = {a}*A - A^2 + SEQ({a}*Z)",
            f"A = Z + MSET(A,2,2); T = Z*A + MSET(A,3,3) + MSET(A,2,2) - A^2 + SEQ(2*Z^{a})",
        ]
    )


def nested(rng):
    def expression(depth):
        if not depth:
            return f"{rng.randint(1, 3)}*Z^{rng.randint(1, 3)}"
        first, second = expression(depth - 1), expression(rng.randrange(depth))
        kind = rng.choice(["SEQ", "SEQ", "MSET", "PSET", "CYC"])
        return rng.choice(
            [
                f"({first} + {second})",
                f"{first}*{second}",
                f"{kind}({first},1)",
                f"{kind}({first},1,2)",
                f"{first}*T",
            ]
        )

    return f"T = {expression(0)} + {expression(2)}"


KINDS = several_singularities, near_period, late_member, difference, nested


def grammar(seed):
    return KINDS[seed % len(KINDS)](random.Random(seed))


def compare(rules):
    """Check every digit that a law gives at consecutive sizes, and count the outcomes."""
    program, outcomes = compiled(rules, False), Counter()
    counts = counting.table(SIZES[-1], program)
    for n in SIZES:
        outcome = "refused"
        if sizes_of(program).excludes(n):
            assert counts[n] == 0, (rules, n)
            outcome = "empty"
        else:
            with suppress(IrregularGrowth), precision(100):
                found = estimate(program, n, DIGITS, TABLE)
                if found.error < 0.01:
                    assert abs(found.log - gmpy2.log(counts[n])) <= found.error + 1e-90, (rules, n)
                    size = rounded(found, DIGITS)
                    assert size == Magnitude.of(counts[n], size.digits), (rules, n)
                    outcome = "estimated"
        outcomes[outcome] += 1
    return outcomes


if __name__ == "__main__":
    grammars = dict.fromkeys(map(grammar, range(int(sys.argv[1]), int(sys.argv[2]) + 1)))
    print(len(grammars), "grammars:", dict(sum(map(compare, grammars), Counter())))
