"""A usual size for every material and decision, by which tons, kilograms and hours compare.

Decisions move materials and take capacity. The usual size of a material or a facility is the most
that one decision moves or takes of it in a period. That of a decision is the least of it that
moves so much of any of them. So no size depends on the units in which the data is given.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices
from millplan.data.snapshot import Snapshot
from millplan.lp.accepted import DECISIONS, AcceptedPlan
from millplan.lp.facilities import blended
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.families import Family


class _Links(NamedTuple):
    """What a unit of some decisions moves. Materials are numbered first, and then facilities."""

    lines: Indices
    resources: Indices
    amounts: Floats


def usual_sizes(data: Snapshot, accepted: AcceptedPlan | None) -> dict[Family, Floats]:
    """By line, for the decisions and for stock.

    They come from the accepted plan. What that leaves idle is sized through the recipes, and what
    they do not reach, by its tightest limit.
    """
    counts = [len(data.lines(each.table)) for each in DECISIONS]
    firsts = dict(zip(DECISIONS, np.cumsum([0, *counts]).tolist(), strict=False))
    parts = [(firsts[family] + own.lines, *own[1:]) for family, own in _links(data)]
    lines, resources, amounts = (np.concatenate(each) for each in zip(*parts, strict=True))
    links = _Links(lines[amounts > 0], resources[amounts > 0], amounts[amounts > 0])
    materials = len(data.lines(t.MATERIAL_TIMES))

    sizes = np.full(materials + len(data.lines(t.FACILITY_TIMES)), np.nan)
    if accepted:
        largest = [accepted.values(data, each).max(axis=1) for each in DECISIONS]
        sizes = _moved(links, np.concatenate(largest), len(sizes), np.fmax)
        _spread(links, sizes, sum(counts))
    if np.isnan(sizes).any():
        limits = np.concatenate([_largest_limit(data, each) for each in DECISIONS])
        tightest = _moved(links, limits, len(sizes), np.fmin)
        tightest[materials:] = np.fmin(tightest[materials:], _largest_limit(data, f.CAPACITY))
        np.copyto(sizes, tightest, where=np.isnan(sizes))
        _spread(links, sizes, sum(counts))
    # What is left has no limit at all, or is a count, as a project's starts are.
    decisions = np.nan_to_num(_decision_sizes(links, sizes, sum(counts)), nan=1.0)
    by_family = dict(zip(DECISIONS, np.split(decisions, np.cumsum(counts)[:-1]), strict=True))
    return by_family | {f.INVENTORY: np.nan_to_num(sizes[:materials], nan=1.0)}


def _links(data: Snapshot) -> Iterator[tuple[Family, _Links]]:
    def own(family: Family, resources: Indices, amounts: Floats | None = None) -> _Links:
        lines = np.arange(len(data.lines(family.table)))
        return _Links(lines, resources, np.ones(len(lines)) if amounts is None else amounts)

    for family in DECISIONS:
        arrays = data.arrays(family.table)
        for flow in family.flows:
            amounts = (arrays[flow.times] * arrays.exists).max(axis=1) if flow.times else None
            yield family, own(family, data.line_numbers(family.table, flow.key), amounts)
    for table, _ in t.WAYS:
        fixed = data.applies(table) & ~(blended(data, table) & (table is f.MIXED.table))
        amounts = (data.arrays(table)["amount"] * fixed).max(axis=1)
        runs, moved = (data.line_numbers(table, key) for key in ("activity", "material"))
        yield f.LEVEL, _Links(runs, moved, amounts)
    yield f.MIXED, own(f.MIXED, data.line_numbers(f.MIXED.table, "material"))
    first, activities = len(data.lines(t.MATERIAL_TIMES)), data.arrays(t.ACTIVITIES)
    hours = (activities.exists / activities["rate"]).max(axis=1)
    for family, amounts in ((f.LEVEL, hours), (f.VENDORED, None)):
        yield family, own(family, first + data.line_numbers(family.table, "facility"), amounts)


def _largest_limit(data: Snapshot, family: Family) -> Floats:
    """By line. NaN where it has no maximum above 0."""
    arrays = data.arrays(family.table)
    most = arrays[family.high] if family.high else np.zeros(arrays.shape)
    largest = np.where(np.isfinite(most) & arrays.exists, most, 0.0).max(axis=1)
    return np.where(largest > 0, largest, np.nan)


def _moved(links: _Links, decisions: Floats, count: int, pick: np.ufunc) -> Floats:
    """For each resource, the most or the least that one of these decisions moves, if any does."""
    moved, sizes = decisions[links.lines] * links.amounts, np.full(count, np.nan)
    pick.at(sizes, links.resources, np.where(moved > 0, moved, np.nan))
    return sizes


def _decision_sizes(links: _Links, sizes: Floats, count: int) -> Floats:
    decisions = np.full(count, np.nan)
    np.fmin.at(decisions, links.lines, sizes[links.resources] / links.amounts)
    return decisions


def _spread(links: _Links, sizes: Floats, decisions: int) -> None:
    """Sizes each resource that has none by the decisions that it shares with those that have."""
    while True:
        found = _moved(links, _decision_sizes(links, sizes, decisions), len(sizes), np.fmax)
        reached = np.isnan(sizes) & ~np.isnan(found)
        if not reached.any():
            return
        sizes[reached] = found[reached]
