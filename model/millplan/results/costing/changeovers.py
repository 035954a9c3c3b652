"""Which run a changeover's cost belongs to."""

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import sequenced
from millplan.results.costing.charges import Accounts
from millplan.results.costing.steps import line_sums
from millplan.schema import families as f
from millplan.schema import tables as t


def changeover_costs(accounts: Accounts) -> Floats:
    """By activity and period. An empty run hands its changeover on to the next that makes any."""
    data, runs = accounts.data, accounts.values(f.LEVEL) > 0
    costs, position = (to_runs(data, e) for e in (accounts.total(f.CHANGE), accounts.positions))
    lines, periods = np.nonzero(sequenced(data) & (runs | (position > 0)))
    facility = data.line_numbers(t.ACTIVITIES, "facility")[lines]
    following: dict[int, tuple[int, int]] = {}
    for at in np.lexsort((position[lines, periods], periods))[::-1].tolist():
        run = lines[at], periods[at]
        if runs[run]:
            following[facility[at]] = run
        elif facility[at] in following:
            costs[following[facility[at]]] += costs[run]
            costs[run] = 0.0
    return costs


def to_runs(data: Snapshot, of_changes: Floats) -> Floats:
    """What the changes take, by the activity that each leads to."""
    count = len(data.lines(t.ACTIVITIES))
    return line_sums(data.line_numbers(t.CHANGEOVERS, "to"), of_changes, count)


def paid_ahead(accounts: Accounts) -> Floats:
    """At the end of each period but the last, what is spent on changeovers for later runs."""
    paid, charged = accounts.total(f.CHANGE), changeover_costs(accounts)
    waiting: Floats = np.cumsum(paid.sum(axis=0) - charged.sum(axis=0))
    return waiting[:-1]
