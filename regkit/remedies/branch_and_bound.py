"""The least RSS for each number of columns, without trying every subset.

Forty columns have a million million subsets. Branch and bound finds the best of each size, and
looks at only a tiny share of them.

Branch. A node is a model whose columns are either fixed, or free to be dropped. At the root all
are free. A node's i-th child drops the i-th free column and fixes the free columns before it. For
columns a, b and c, with the fixed ones in capitals:

    abc ─┬─ bc ─┬─ c ── (none)
         │      └─ B
         ├─ Ac ── A
         └─ AB

Every subset is in the tree just once.

Bound. Dropping a column never lowers the RSS, so a node's RSS is a floor for every model below
it. If bc has an RSS of 50, and the best single column so far has 40, then neither b nor c alone
can win. A branch is skipped when it cannot win at any of its sizes.

Nothing is refitted. With C = (XᵀX)⁻¹ and coefficients b, dropping column i raises the RSS by
bᵢ²/Cᵢᵢ, and one step of elimination gives the smaller model's C and b.

Two things are only for speed. A set of columns is held as the bits of an integer: 0b101 is columns
0 and 2, | is the union and & the overlap. And nodes with equally many free columns are handled
together, so every array has a row for each node.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from regkit.progress import progress

BATCH = 1_500  # nodes handled together: enough that numpy, not Python, takes the time
MOST_WAITING = 20_000_000  # numbers held in waiting nodes: 160 MB
HUGE = 1e200  # larger than any rise in RSS


class Nodes(NamedTuple):
    free: np.ndarray  # the free columns of each node
    inverse: np.ndarray  # their block of C
    coef: np.ndarray  # their coefficients
    rss: np.ndarray
    fixed: np.ndarray  # the set of fixed columns
    size: np.ndarray  # how many columns are fixed
    needed: np.ndarray  # the set that the fixed columns cannot do without
    barred: np.ndarray  # the set that cannot stay without the dropped columns

    def take(self, which: np.ndarray | slice) -> "Nodes":
        return Nodes(*(array[which] for array in self))

    @property
    def costs(self) -> np.ndarray:
        """The rise in RSS from dropping each free column alone."""
        return self.coef**2 / np.diagonal(self.inverse, axis1=1, axis2=2)


class Search:
    """`needs[j]` is the set of columns that must stay whenever column j does, itself included.

    That keeps a factor's columns together, and an interaction with its main effects.
    """

    def __init__(self, needs: np.ndarray, possible_sizes: np.ndarray) -> None:
        self.count = len(needs)
        self.needs = needs
        self.bit = 1 << np.arange(self.count, dtype=np.int64)  # each column, as a set of one
        # bars[j] is the set of columns that need column j, and so must go when it does.
        self.bars = np.array([self.bit[(needs & bit) > 0].sum() for bit in self.bit])
        # Nothing beats -inf, so no branch is kept for the sake of a size that cannot occur.
        self.best_rss = np.where(possible_sizes, np.inf, -np.inf)
        self.best_set = np.zeros(self.count + 1, dtype=np.int64)
        # waiting[m] holds the nodes with m free columns.
        self.waiting: list[list[Nodes]] = [[] for _ in range(self.count + 1)]

    def run(self, inverse: np.ndarray, coef: np.ndarray, rss: float) -> dict[int, int]:
        """The best set for each size that some allowed subset has."""
        free = np.arange(self.count)
        zero = np.zeros(1, dtype=np.int64)
        root = Nodes(free[None], inverse[None], coef[None], np.array([rss]), zero, zero, zero, zero)
        self.waiting[self.count].append(root)
        with progress(None, "Searching subsets") as bar:
            while any(self.waiting):
                nodes = self._next_batch()
                self._expand(self._costliest_first(nodes))
                bar.update(len(nodes.rss))
        sizes = np.flatnonzero(np.isfinite(self.best_rss))
        return {int(size): int(self.best_set[size]) for size in sizes}

    def _next_batch(self) -> Nodes:
        """Nodes with the most free columns go first, which lets the others gather into full
        batches. If memory runs short, those with the fewest do, as they are soon finished."""
        queues = [queue for queue in self.waiting if queue]
        held = sum(nodes.inverse.size for nodes in chain(*queues))
        queue = queues[0] if held > MOST_WAITING else queues[-1]
        nodes = Nodes(*(np.concatenate(arrays) for arrays in zip(*queue, strict=True)))
        queue.clear()
        if len(nodes.rss) > BATCH:
            queue.append(nodes.take(slice(BATCH, None)))
        return nodes.take(slice(BATCH))

    def _costliest_first(self, nodes: Nodes) -> Nodes:
        """The first child has the largest branch. If it drops the most useful column, that branch
        has a high floor and is likely to be skipped. A barred column must go, so it leads."""
        is_barred = (self.bit[nodes.free] & nodes.barred[:, None]) > 0
        order = np.argsort(np.where(is_barred, -np.inf, -nodes.costs), axis=1)
        each = np.arange(len(order))[:, None]
        # The rows and the columns of each node's C both take its new order.
        inverse = nodes.inverse[each[:, :, None], order[:, :, None], order[:, None, :]]
        return nodes._replace(
            free=nodes.free[each, order], coef=nodes.coef[each, order], inverse=inverse
        )

    def _expand(self, nodes: Nodes) -> None:
        m = nodes.free.shape[1]
        # Try the models that keep just the first i free columns, for i from 0 to m. Those are the
        # most useful columns, so good models turn up early and make the bound bite.
        kept = _running_union(nodes.fixed, self.bit[nodes.free])
        needed = _running_union(nodes.needed, self.needs[nodes.free])
        sizes = nodes.size[:, None] + np.arange(m + 1)
        rss = nodes.rss[:, None] + _cost_of_dropping_the_rest(nodes.inverse, nodes.coef)
        self._record(np.where(needed == kept, rss, np.inf), sizes, kept)

        # The bound. Child i's smallest model has just been tried, which leaves it the sizes from
        # (fixed + i + 1) to (fixed + m - 1), and leaves the last child none. It can win only if
        # its floor is under the worst of those sizes' records: a running maximum from the right.
        floor = nodes.rss[:, None] + nodes.costs
        records = self.best_rss[sizes[:, 1:m]]
        to_beat = np.maximum.accumulate(records[:, ::-1], axis=1)[:, ::-1]
        barred = nodes.barred[:, None] | self.bars[nodes.free]
        allowed = (needed[:, :m] & barred) == 0
        hopeful = (floor[:, :-1] < to_beat) & allowed[:, :-1]

        # The branch. `k` picks the nodes whose i-th child is worth a visit.
        for i in np.flatnonzero(hopeful.any(axis=0)):
            k = np.flatnonzero(hopeful[:, i])
            rest = slice(i + 1, None)
            link = nodes.inverse[k, i, rest]
            pull = link / nodes.inverse[k, i, i][:, None]  # Cᵢⱼ/Cᵢᵢ: bⱼ falls by this times bᵢ
            child = Nodes(
                free=nodes.free[k, rest],
                inverse=nodes.inverse[k, rest, rest] - pull[:, :, None] * link[:, None, :],
                coef=nodes.coef[k, rest] - pull * nodes.coef[k, i][:, None],
                rss=floor[k, i],
                fixed=kept[k, i],
                size=sizes[k, i],
                needed=needed[k, i],
                barred=barred[k, i],
            )
            self.waiting[m - 1 - i].append(child)

    def _record(self, rss: np.ndarray, sizes: np.ndarray, sets: np.ndarray) -> None:
        """Keep any model that beats the best so far of its size."""
        better = rss < self.best_rss[sizes]
        rss, sizes, sets = rss[better], sizes[better], sets[better]
        np.minimum.at(self.best_rss, sizes, rss)  # several may have the same size
        winners = rss == self.best_rss[sizes]
        self.best_set[sizes[winners]] = sets[winners]


def _running_union(start: np.ndarray, sets: np.ndarray) -> np.ndarray:
    """Entry i of each row is its start, together with its first i sets."""
    return np.bitwise_or.accumulate(np.column_stack([start, sets]), axis=1)


def _cost_of_dropping_the_rest(inverse: np.ndarray, coef: np.ndarray) -> np.ndarray:
    """The rise in RSS from dropping all the columns from the i-th on, for i from 0 to m.

    Dropping a set costs bᵀC⁻¹b, over that set's own b and C. With C = LLᵀ this is the squared
    length of L⁻¹b, whose first j entries depend on the first j columns alone. So with the columns
    reversed, a running sum of those squares gives every answer. L⁻¹b needs no solve: it is the
    last row of the Cholesky factor of [[C, b], [bᵀ, HUGE]].
    """
    count, m = coef.shape
    bordered = np.empty((count, m + 1, m + 1))
    bordered[:, :m, :m] = inverse[:, ::-1, ::-1]
    bordered[:, m, :m] = coef[:, ::-1]
    bordered[:, :m, m] = coef[:, ::-1]
    bordered[:, m, m] = HUGE
    rises = np.cumsum(np.linalg.cholesky(bordered)[:, m, :m] ** 2, axis=1)
    return np.column_stack([rises[:, ::-1], np.zeros(count)])
