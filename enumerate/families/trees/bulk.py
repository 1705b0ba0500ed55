"""`grafting.grafted_text` for a huge tree, or for many trees at once. Importing this loads NumPy.

The bracket of a leaf, with all that was later put after its two tokens, is one stretch of text.
The stretches nest as a shallow forest: sums up that forest give their lengths, and sums down it
their places. Both take a few rounds of pointer doubling.
"""

import numpy as np

from enumerate.exact.bulk_random import Integers


def grafted_texts(digits: Integers, first: int = 1) -> list[str]:
    """One text for each row of digits, with its semicolon."""
    rows, n = len(digits), digits.shape[1] + 1
    size = rows * n
    # Leaf j of a row has its opening token at 2·index, its closing one at 2·index + 1.
    # The first leaves have no parent: they hang from one extra element at the end.
    by_row = np.full((rows, n), 2 * size, dtype=np.int64)
    by_row[:, 1:] = (
        digits + 2 * (digits & 1) + np.arange(0, 2 * size, 2 * n, dtype=np.int64)[:, None]
    )
    tokens = np.append(by_row, 2 * size)
    parents, after_closing = tokens >> 1, (tokens & 1).astype(bool)

    # A bracket that follows a closing token is a sibling, and has the same host.
    eldest = np.where(after_closing, parents, np.arange(size + 1, dtype=np.int64))
    while not np.array_equal(elder := eldest[eldest], eldest):
        eldest = elder
    depths = np.bincount(parents[eldest], minlength=size + 1)

    labels = np.arange(first, first + n, dtype=np.int64)
    widths = np.searchsorted(10 ** np.arange(19, dtype=np.int64), labels, side="right")
    openings = depths + np.append(np.tile(widths + 1, rows), 0)
    jumps, lengths = [parents], openings + 1
    while jumps[-1].min() < size:
        np.add.at(lengths, jumps[-1], lengths.copy())
        jumps.append(jumps[-1][jumps[-1]])
    lengths[size] = 0

    # What follows the same token goes latest first; a closing token comes after the opening's.
    shift = size.bit_length()
    order = size - (
        np.sort(tokens << shift | size - np.arange(size + 1, dtype=np.int64)) & (1 << shift) - 1
    )
    before = np.cumsum(lengths[order]) - lengths[order]
    inside, followers = np.zeros(2 * size + 2, dtype=np.int64), np.empty_like(before)
    np.add.at(inside, tokens, lengths)
    closings = openings + inside[::2]
    totals = inside[::2] + inside[1::2]
    followers[order] = before
    starts = followers - (np.cumsum(totals) - totals)[parents] + openings[parents] + after_closing
    row_lengths = lengths[:size:n]
    starts[:size:n], starts[size] = np.cumsum(row_lengths) - row_lengths, 0
    for jump in jumps[:-1]:
        starts += starts[jump]

    # The last slot of a row is the first leaf's unused closing token.
    starts, text = starts[:size], np.full(int(row_lengths.sum()), ord("("), dtype=np.uint8)
    text[starts] = ord(",")
    text[starts + closings[:size]] = ord(")")
    text[starts[::n]], text[(starts + closings[:size])[::n]] = ord(" "), ord(";")
    ends = (starts + openings[:size] - 1).reshape(rows, n)
    for place in range(int(widths[-1])):
        wide = slice(int(np.searchsorted(widths, place + 1)), None)
        text[ends[:, wide] - place] = labels[wide] // 10**place % 10 + ord("0")
    return text.tobytes().decode().split()
