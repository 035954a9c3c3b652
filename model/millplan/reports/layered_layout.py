"""Sugiyama's layered drawing of a directed graph: break cycles, rank, order and place."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import combinations
from statistics import fmean, median
from typing import TypeVar

V = TypeVar("V", bound=Hashable)
SWEEPS = 12


def feedback_edges(edges: Sequence[tuple[V, V]]) -> set[tuple[V, V]]:
    """The edges that close a cycle with earlier ones. Reversing them leaves no cycle."""
    reaches: dict[V, set[V]] = {node: {node} for edge in edges for node in edge}
    found = set()
    for source, target in edges:
        if source in reaches[target]:
            found.add((source, target))
            continue
        for reached in reaches.values():
            if source in reached:
                reached |= reaches[target]
    return found


def ranks(edges: Sequence[tuple[V, V]]) -> dict[V, int]:
    """By the longest path. Then a node with more edges out than in moves down to its targets."""
    above, below = _neighbours(edges)
    order, rank = list(TopologicalSorter(above).static_order()), dict[V, int]()
    for node in order:
        rank[node] = max((rank[each] + 1 for each in above[node]), default=0)
    for node in reversed(order):
        if len(below[node]) > len(above[node]):
            rank[node] = min(rank[each] for each in below[node]) - 1
    return rank


def ordered_layers(layer_of: Mapping[V, int], edges: Sequence[tuple[V, V]]) -> list[list[V]]:
    """Each layer's nodes, ordered for few crossings by their neighbours' barycentres.

    Every edge goes from one layer to the next.
    """
    above, below = _neighbours(edges)
    layers: list[list[V]] = [[] for _ in range(max(layer_of.values()) + 1)]
    for node, number in layer_of.items():
        layers[number].append(node)
    place = {node: at for layer in layers for at, node in enumerate(layer)}

    def crossings(left: V, right: V, sides: Sequence[Mapping[V, list[V]]]) -> int:
        return sum(place[a] > place[b] for side in sides for a in side[left] for b in side[right])

    tried = []
    for sweep in range(SWEEPS):
        side = below if sweep % 2 else above
        for layer in layers[:: -1 if sweep % 2 else 1]:
            centre = {
                node: fmean(place[each] for each in side[node]) for node in layer if side[node]
            }
            moving = iter(sorted(centre, key=centre.__getitem__))
            layer[:] = [next(moving) if node in centre else node for node in layer]
            place |= {node: at for at, node in enumerate(layer)}
        for layer in layers * 3:
            for at in range(len(layer) - 1):
                left, right = layer[at : at + 2]
                now, swapped = (
                    crossings(*pair, (above, below)) for pair in ((left, right), (right, left))
                )
                if swapped < now or (swapped == now > 0 and sweep % 4 < 2):
                    layer[at : at + 2] = right, left
                    place[right], place[left] = at, at + 1
        count = sum(
            crossings(*pair, [below]) for layer in layers for pair in combinations(layer, 2)
        )
        tried.append((count, [list(layer) for layer in layers]))
    return min(tried, key=lambda each: each[0])[1]


def centres(
    layers: Sequence[Sequence[V]], edges: Sequence[tuple[V, V]], widths: Mapping[V, float]
) -> dict[V, float]:
    """Each node's place along its layer: near its neighbours, and overlapping none."""
    above, below = _neighbours(edges)
    centre = dict.fromkeys(widths, 0.0)
    for sweep in range(4 * SWEEPS):
        for layer in layers[:: -1 if sweep % 2 else 1]:
            wanted = [median(centre[each] for each in above[n] + below[n]) for n in layer]
            centre |= zip(layer, _spread(wanted, [widths[n] for n in layer]), strict=True)
    least = min(centre[node] - widths[node] / 2 for node in centre)
    return {node: each - least for node, each in centre.items()}


def straighten(
    centre: dict[V, float],
    layers: Sequence[Sequence[V]],
    chains: Sequence[Sequence[V]],
    widths: Mapping[V, float],
) -> None:
    """Lines up the nodes of each chain, in runs as long as their layers have room for."""
    layer_of = {node: layer for layer in layers for node in layer}
    breadth, done = max(centre[node] + widths[node] / 2 for node in centre), set[V]()

    def room(node: V) -> tuple[float, float]:
        layer, half = layer_of[node], widths[node] / 2
        at = layer.index(node)
        low = max((centre[each] + widths[each] / 2 for each in layer[:at]), default=0.0)
        high = min((centre[each] - widths[each] / 2 for each in layer[at + 1 :]), default=breadth)
        return low + half, high - half

    for chain in sorted(chains, key=len, reverse=True):
        runs: list[tuple[list[V], float, float]] = []
        for node in (node for node in chain if node not in done):
            low, high = room(node)
            if runs and max(low, runs[-1][1]) <= min(high, runs[-1][2]):
                run, least, most = runs[-1]
                runs[-1] = [*run, node], max(low, least), min(high, most)
            else:
                runs.append(([node], low, high))
        for run, low, high in runs:
            centre |= dict.fromkeys(run, min(high, max(low, median(centre[n] for n in run))))
        done.update(chain)


def _spread(wanted: Sequence[float], widths: Sequence[float]) -> list[float]:
    """The nearest centres that keep their order and distance, by pooling adjacent violators."""
    packed = [sum(widths[:at]) + width / 2 for at, width in enumerate(widths)]
    pools: list[list[float]] = []
    for centre, least in zip(wanted, packed, strict=True):
        pools.append([centre - least])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = [fmean(pool) for pool in pools for _ in pool]
    return [least + shift for least, shift in zip(packed, shifts, strict=True)]


def _neighbours(edges: Sequence[tuple[V, V]]) -> tuple[dict[V, list[V]], dict[V, list[V]]]:
    above, below = defaultdict(list), defaultdict(list)
    for source, target in edges:
        above[target].append(source)
        below[source].append(target)
    return above, below
