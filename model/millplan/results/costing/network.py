"""Money that moves through a network in fixed shares, period by period and around loops.

Each node's total is what is put into it plus its shares of other nodes' totals. That is the linear
system of an absorbing Markov chain. It is solved by Grassmann, Taksar and Heyman's elimination,
which never subtracts: a loop that is almost closed loses no digits, and units play no part.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.solver.verify import FEASIBLE, ROUNDING


class Links(NamedTuple):
    """Each passes a share of its source node's total to its target node."""

    source: Indices
    target: Indices
    share: Floats

    def pick(self, which: Mask | Indices | slice) -> "Links":
        return Links(self.source[which], self.target[which], self.share[which])


def joined(parts: Iterable[Links]) -> Links:
    return Links(*map(np.concatenate, zip(*parts, strict=True)))


class Network:
    """The factorised system. Node n is in period n % `periods`, and no link goes back in time."""

    def __init__(self, links: Links, size: int, periods: int) -> None:
        self.size = size
        at_once = links.source % periods == links.target % periods
        self._at_once = links.pick(at_once)
        passes, self._pivots = _eliminated(self._at_once, size)
        by_period = [_by_period(each, periods) for each in (*passes, links.pick(~at_once))]
        self._passes = [
            each for period in zip(*by_period, strict=True) for each in period if len(each.share)
        ]

    def totals(self, put_in: Floats) -> Floats:
        """Each node's total, for each column of amounts by node. It overwrites `put_in`."""
        for source, target, share in self._passes:
            np.add.at(put_in, target, share[:, None] * put_in[source])
        return put_in

    def reaching(self, nodes: Indices) -> Floats:
        """A column for each of `nodes`: what one unit, put into any node, adds to its total."""
        effects = np.zeros((self.size, len(nodes)))
        effects[nodes, np.arange(len(nodes))] = 1.0
        for source, target, share in reversed(self._passes):
            np.add.at(effects, source, share[:, None] * effects[target])
        return effects

    def closed_loops(self) -> Mask:
        """The nodes of loops that nothing leaves but solver noise. They have no finite totals."""
        traps = self._pivots <= FEASIBLE
        source, target, _ = self._at_once.pick(self._at_once.share > FEASIBLE)
        return _reached(traps, source, target) & _reached(traps, target, source)


def _eliminated(links: Links, size: int) -> tuple[list[Links], Floats]:
    """The passes that solve the system, and each node's pivot: the share that never comes back.

    Each round takes out nodes that are not neighbours, those that add the fewest links first.
    """
    leaving = 1 - sums(links.source, links.share, size)
    leaving[leaving < ROUNDING] = 0.0
    pivots, left = np.ones(size), np.ones(size, bool)
    tie_break = np.random.default_rng(0).permutation(size)  # so that a chain shrinks all along
    forward, back = [], []
    while left.any():
        source, target, share = links = links.pick(links.source != links.target)
        fill = np.bincount(source, minlength=size) * np.bincount(target, minlength=size)
        rank = fill * size + tie_break
        chosen = left.copy()
        chosen[np.where(rank[source] > rank[target], source, target)] = False
        left &= ~chosen
        pivots[chosen] = (leaving + sums(source, share, size))[chosen]
        divisors = np.where(pivots > 0, pivots, 1.0)

        out, into = links.pick(chosen[source]), links.pick(chosen[target])
        forward.append(out._replace(share=out.share / divisors[out.source]))
        back.append(into._replace(share=into.share / divisors[into.target]))
        escapes = np.where(pivots > 0, leaving / divisors, 1.0)
        leaving += sums(into.source, into.share * escapes[into.target], size)
        others = links.pick(left[source] & left[target])
        links = _merged(joined([others, _bridges(into, forward[-1])]), size)
    looped = np.flatnonzero((pivots > 0) & (pivots < 1))
    return [*forward, Links(looped, looped, 1 / pivots[looped] - 1), *reversed(back)], pivots


def _bridges(into: Links, out: Links) -> Links:
    """A link for each way into a node and out of it."""
    out = out.pick(np.argsort(out.source))
    first = np.searchsorted(out.source, into.target)
    counts = np.searchsorted(out.source, into.target, "right") - first
    into = into.pick(np.repeat(np.arange(len(counts)), counts))
    out = out.pick(np.arange(counts.sum()) + np.repeat(first - counts.cumsum() + counts, counts))
    return Links(into.source, out.target, into.share * out.share)


def _merged(links: Links, size: int) -> Links:
    """One link for each pair of nodes."""
    pairs, pair = np.unique(links.source * size + links.target, return_inverse=True)
    return Links(pairs // size, pairs % size, sums(pair, links.share, len(pairs)))


def _by_period(links: Links, periods: int) -> list[Links]:
    links = links.pick(np.argsort(links.source % periods, kind="stable"))
    starts = np.searchsorted(links.source % periods, np.arange(periods + 1)).tolist()
    return [links.pick(slice(starts[each], starts[each + 1])) for each in range(periods)]


def _reached(start: Mask, source: Indices, target: Indices) -> Mask:
    reached = start.copy()
    while (onward := reached[source] & ~reached[target]).any():
        reached[target[onward]] = True
    return reached
