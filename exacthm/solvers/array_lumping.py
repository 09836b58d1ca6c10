"""The coarsest lumping of a large chain, in whole-array steps.

States are split by a random hash of where they lead, which never parts two that belong together.
The result is then checked in exact integers, so a collision costs time and never an error.
"""

import math
from collections.abc import Collection
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from exacthm.numbers.scalars import is_number
from exacthm.solvers.chain import Rows

_MOST_ROUNDS = 200
_LARGEST_SCALE = 2**62


def array_blocks(whole: Any, targets: Collection[int]) -> list[int] | None:
    """Each state's block, with the targets absorbing as block 0; None if this method fails."""
    size, moving = whole.shape[0], np.ones(whole.shape[0], np.int64)
    moving[list(targets)] = 0
    weights = whole.data * np.repeat(moving, np.diff(whole.indptr))
    matrix = csr_array((weights, whole.indices, whole.indptr), shape=whole.shape)
    levels = dijkstra(whole.T, indices=list(targets), unweighted=True, min_only=True)
    block_of = np.unique(levels, return_inverse=True)[1]
    generator = np.random.default_rng(0)
    for _ in range(_MOST_ROUNDS):
        count = block_of.max() + 1
        marks = generator.integers(2**63, size=(2, count))[:, block_of]
        # The products wrap around, which is the hash.
        refined = np.unique(marks[0] + matrix @ marks[1], return_inverse=True)[1]
        if refined.max() + 1 == count:
            break
        if len(np.unique(refined * count + block_of)) != refined.max() + 1:
            return None
        block_of = refined
    else:
        return None
    into = matrix @ csr_array((np.ones(size, np.int64), block_of, np.arange(size + 1)))
    first = np.unique(block_of, return_index=True)[1]
    if (into != into[first[block_of]]).nnz:
        return None
    return ((block_of - block_of[next(iter(targets))]) % count).tolist()


def in_integers(rows: Rows) -> Any:
    """A sparse matrix of the entries over their common denominator, if that fits a word."""
    entries = list(chain.from_iterable(map(dict.values, rows)))
    # Readers share one object among equal entries, so there are few to convert.
    objects = np.fromiter(map(id, entries), np.int64, len(entries))
    _, firsts, codes = np.unique(objects, return_index=True, return_inverse=True)
    values = [entries[i] for i in firsts.tolist()]
    if not values or not all(map(is_number, values)):
        return None
    scale = 1
    for denominator in {int(value.denominator) for value in values}:
        if (scale := math.lcm(scale, denominator)) > _LARGEST_SCALE:
            return None
    weights = np.array([int(value * scale) for value in values], np.int64)[codes]
    ends = np.fromiter(chain.from_iterable(rows), np.int32, len(entries))
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return csr_array((weights, ends, starts), shape=(len(rows), len(rows)))
