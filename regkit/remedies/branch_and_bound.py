"""The least RSS for each number of columns, without trying every subset.

Dropping columns never lowers the RSS. So if a model is already worse than the best known models
of the sizes below it, none of its sub-models can win, and all are skipped.

A node of the search is a model with some columns fixed and the rest free to go. Its i-th child
drops the i-th free column and fixes those before it, which reaches every subset once. Nodes with
equally many free columns are handled together, as arrays. A set of columns is an integer's bits.
"""

from typing import NamedTuple

import numpy as np

from regkit.progress import progress

BATCH = 1_500
MOST_WAITING = 20_000_000  # numbers held in waiting nodes


class Nodes(NamedTuple):
    free: np.ndarray  # the free columns of each node
    inverse: np.ndarray  # their block of (XᵀX)⁻¹
    coef: np.ndarray
    rss: np.ndarray
    fixed: np.ndarray
    size: np.ndarray  # how many columns are fixed
    needed: np.ndarray  # what the fixed columns cannot do without
    barred: np.ndarray  # what cannot stay without the dropped columns

    def take(self, which: np.ndarray | slice) -> "Nodes":
        return Nodes(*(array[which] for array in self))


class Search:
    """`needs[j]` is the set of columns that must stay whenever column j does, itself included."""

    def __init__(self, needs: np.ndarray, possible_sizes: np.ndarray) -> None:
        self.count, self.needs = len(needs), needs
        self.bit = 1 << np.arange(self.count, dtype=np.int64)
        self.bars = ((needs & self.bit[:, None]) > 0) @ self.bit
        self.best_rss = np.where(possible_sizes, np.inf, -np.inf)
        self.best_set = np.zeros(self.count + 1, dtype=np.int64)
        self.waiting: list[list[Nodes]] = [[] for _ in range(self.count + 1)]

    def run(self, inverse: np.ndarray, coef: np.ndarray, rss: float) -> dict[int, int]:
        """The best set for each size that some allowed subset has."""
        nothing = np.zeros(1, dtype=np.int64)
        root = Nodes(
            np.arange(self.count)[None], inverse[None], coef[None], np.r_[rss], *[nothing] * 4
        )
        self.waiting[self.count].append(root)
        with progress(None, "Searching subsets") as bar:
            while levels := [m for m, queue in enumerate(self.waiting) if queue]:
                held = sum(nodes.inverse.size for m in levels for nodes in self.waiting[m])
                queue = self.waiting[levels[0] if held > MOST_WAITING else levels[-1]]
                nodes = Nodes(*map(np.concatenate, zip(*queue, strict=True)))
                queue[:] = [nodes.take(slice(BATCH, None))] if len(nodes.rss) > BATCH else []
                self._expand(nodes.take(slice(BATCH)))
                bar.update(min(len(nodes.rss), BATCH))
        return {int(k): int(self.best_set[k]) for k in np.flatnonzero(np.isfinite(self.best_rss))}

    def _expand(self, nodes: Nodes) -> None:
        count, m = nodes.free.shape
        each = np.arange(count)[:, None]
        # The costliest column goes first, so that the largest branches have the worst bounds.
        cost = nodes.coef**2 / np.einsum("kii->ki", nodes.inverse)
        doomed = (self.bit[nodes.free] & nodes.barred[:, None]) > 0
        order = np.argsort(np.where(doomed, -np.inf, -cost), axis=1)
        free, coef, cost = nodes.free[each, order], nodes.coef[each, order], cost[each, order]
        inverse = nodes.inverse[each[:, :, None], order[:, :, None], order[:, None, :]]

        def gathered(start: np.ndarray, sets: np.ndarray) -> np.ndarray:
            return np.bitwise_or.accumulate(np.column_stack([start, sets]), axis=1)

        # Entry i of each row describes the model that keeps only the first i free columns.
        kept, needed = (
            gathered(nodes.fixed, self.bit[free]),
            gathered(nodes.needed, self.needs[free]),
        )
        sizes = nodes.size[:, None] + np.arange(m + 1)
        sums = nodes.rss[:, None] + _cost_of_dropping_the_rest(inverse, coef)
        self._record(np.where(needed == kept, sums, np.inf), sizes, kept)

        # Child i leads to sizes from (fixed + i + 1) up to (fixed + m - 1).
        bound, barred = nodes.rss[:, None] + cost, nodes.barred[:, None] | self.bars[free]
        to_beat = np.maximum.accumulate(self.best_rss[sizes[:, m - 1 : 0 : -1]], axis=1)[:, ::-1]
        hopeful = (bound[:, : m - 1] < to_beat) & ((needed[:, :-1] & barred) == 0)[:, : m - 1]
        for i in np.flatnonzero(hopeful.any(axis=0)):
            k, rest = np.flatnonzero(hopeful[:, i]), slice(i + 1, None)
            link = inverse[k, i, rest]
            pull = link / inverse[k, i, i][:, None]
            child = Nodes(
                free[k, rest],
                inverse[k, rest, rest] - pull[:, :, None] * link[:, None, :],
                coef[k, rest] - pull * coef[k, i][:, None],
                *(array[k, i] for array in (bound, kept, sizes, needed, barred)),
            )
            self.waiting[m - 1 - i].append(child)

    def _record(self, sums: np.ndarray, sizes: np.ndarray, sets: np.ndarray) -> None:
        better = sums < self.best_rss[sizes]
        sums, sizes, sets = sums[better], sizes[better], sets[better]
        np.minimum.at(self.best_rss, sizes, sums)
        winners = sums == self.best_rss[sizes]
        self.best_set[sizes[winners]] = sets[winners]


def _cost_of_dropping_the_rest(inverse: np.ndarray, coef: np.ndarray) -> np.ndarray:
    """The rise in RSS, bᵀC⁻¹b, from dropping all the columns from the i-th on, for every i.

    The last row of the Cholesky factor of [[C, b], [bᵀ, big]] is L⁻¹b, which gives them all.
    """
    count, m = coef.shape
    bordered = np.empty((count, m + 1, m + 1))
    bordered[:, :m, :m], bordered[:, m, m] = inverse[:, ::-1, ::-1], 1e200
    bordered[:, m, :m] = bordered[:, :m, m] = coef[:, ::-1]
    rises = np.cumsum(np.linalg.cholesky(bordered)[:, m, :m] ** 2, axis=1)
    return np.column_stack([rises[:, ::-1], np.zeros(count)])
