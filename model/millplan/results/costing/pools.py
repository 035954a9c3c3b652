"""Each material's pool in each period, and the value that the steps bring to it."""

from collections.abc import Iterator

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.results.costing.network import Links, Network, joined
from millplan.results.costing.steps import Output, Steps, is_noise, line_sums, ratio


class Pools:
    """The pools and steps as one network, solved. Its nodes are lines by periods, pools first."""

    def __init__(self, steps: list[Steps], shape: tuple[int, int]) -> None:
        self.steps = steps
        self.materials, self.periods = shape
        firsts = np.cumsum([self.materials, *(each.shape[0] for each in steps)]).tolist()
        self._first, size = dict(zip(steps, firsts, strict=False)), firsts[-1] * self.periods

        arriving = np.zeros(self.materials * self.periods)
        for output in (output for each in steps for output in each.outputs):
            inside, pools = self._arrivals(output)
            arriving += sums(pools, output.quantity[inside], len(arriving))
        self.quantity = np.where(is_noise(arriving.reshape(shape)), 0.0, arriving.reshape(shape))
        # Value leaves in proportion to what leaves, which is what arrives but for solver noise.
        taken = (row for each in steps for row in each.inputs)
        leaving = sum(line_sums(row.material, row.quantity, self.materials) for row in taken)
        self.leaving: Floats = np.where(self.quantity > 0, leaving, 0.0)

        links = joined(self._links())
        self.network = Network(links, size, self.periods)
        self._cut = self.network.closed_loops()
        self._cut[: self.quantity.size] = False
        if self._cut.any():
            self.network = Network(links.pick(~self._cut[links.source]), size, self.periods)

        self.charged_nodes, self.charged_sources, self.charged = map(
            np.concatenate, zip(*self._charges(), strict=True)
        )
        put_in = sums(self.charged_nodes, self.charged, size)
        self._totals = self.network.totals(put_in[:, None]).reshape(-1, self.periods)
        self.value = self._totals[: self.materials]
        self.leaves_at = ratio(self.value, self.leaving)

    def cost(self, steps: Steps) -> Floats:
        """Each step's inputs and charges."""
        return self._totals[self._lines(steps)]

    def in_closed_loop(self, steps: Steps) -> Mask:
        """The steps that pass nothing on, as their cost would only go round for ever."""
        return self._cut.reshape(-1, self.periods)[self._lines(steps)]

    def share(self, steps: Steps, output: Output) -> Floats:
        """The part of its step's cost that reaches each output's pool."""
        reaches = (output.arrival < self.periods) & ~self.in_closed_loop(steps)[output.line]
        return output.share * reaches

    def brought(self, steps: Steps, output: Output) -> Floats:
        """The value that each output brings to its pool."""
        if output.fixed:
            return output.fixed.amount
        return self.share(steps, output) * self.cost(steps)[output.line]

    def _lines(self, steps: Steps) -> slice:
        return slice(self._first[steps], self._first[steps] + steps.shape[0])

    def _nodes(self, lines: Indices, where: Mask) -> Indices:
        rows, periods = np.nonzero(where)
        return lines[rows] * self.periods + periods

    def _arrivals(self, output: Output) -> tuple[Mask, Indices]:
        """Where some of an output arrives within the horizon, and in which pools."""
        inside = (output.quantity > 0) & (output.arrival < self.periods)
        return inside, (output.material[:, None] * self.periods + output.arrival)[inside]

    def _links(self) -> Iterator[Links]:
        for steps, first in self._first.items():
            for row in steps.inputs:
                share = ratio(row.quantity, self.leaving[row.material])
                ends = (self._nodes(lines, share > 0) for lines in (row.material, first + row.line))
                yield Links(next(ends), next(ends), share[share > 0])
            for output in steps.outputs:
                inside, pools = self._arrivals(output)
                links = Links(self._nodes(first + output.line, inside), pools, output.share[inside])
                yield links.pick(links.share > 0)

    def _charges(self) -> Iterator[tuple[Indices, Indices, Floats]]:
        """All the money that is put in: its nodes, its sources and its amounts."""
        for steps, first in self._first.items():
            for _, source, amount in steps.charges:
                paid = amount != 0
                nodes = self._nodes(first + np.arange(len(amount)), paid)
                yield nodes, source[np.nonzero(paid)[0]], amount[paid]
            for output in steps.outputs:
                if output.fixed:
                    inside, pools = self._arrivals(output)
                    _, source, amount = output.fixed
                    yield pools, source[np.nonzero(inside)[0]], amount[inside]
