"""What a solver is given, and what it gives back."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, Statuses, sums

Status = Literal["optimal", "infeasible", "unbounded", "stopped"]
Start = Literal["cold", "warm", "patched"]
FREE, BASIC, AT_UPPER, AT_LOWER = 0, 1, 2, 3
"""A basis holds one of these for each variable and then each row, as COIN-OR numbers them."""


class Rows(NamedTuple):
    """Rows to add to a program, each with an upper limit and one of that program's groups."""

    upper: Floats
    groups: Indices
    rows: Indices  # numbered from 0
    columns: Indices
    values: Floats


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise objective·x, with x between its bounds and A·x between the rows' bounds.

    A is a list of entries, each with its row, column and value. An entry may be 0. Variables of
    one group are measured in the same unit, such as one purchase in every period. So are rows.
    """

    objective: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    rows: Indices
    columns: Indices
    values: Floats
    column_groups: Indices
    row_groups: Indices
    objective_rows: int = 0  # so many of the last rows hold an earlier objective at its best

    @property
    def width(self) -> int:
        return len(self.objective)

    @property
    def height(self) -> int:
        return len(self.row_lower)

    def by_column(self) -> tuple[Indices, Indices, Floats]:
        """The matrix in compressed sparse column form, without its zeros."""
        kept = np.flatnonzero(self.values)
        order = kept[np.argsort(self.columns[kept], kind="stable")]
        counts = np.bincount(self.columns[kept], minlength=self.width)
        return np.concatenate(([0], np.cumsum(counts))), self.rows[order], self.values[order]

    def without_objective(self) -> "Program":
        return replace(self, objective=np.zeros(self.width))

    def totals(self, x: Floats) -> tuple[Floats, Floats]:
        """A·x, and for each row the sum of its terms' absolute values."""
        return self._products(x, self.columns, self.rows, self.height)

    def reduced_costs(self, duals: Floats) -> tuple[Floats, Floats]:
        """objective − duals·A, and for each variable the sum of its terms' absolute values."""
        rents, sizes = self._products(duals, self.rows, self.columns, self.width)
        return self.objective - rents, np.abs(self.objective) + sizes

    def _products(
        self, vector: Floats, along: Indices, into: Indices, count: int
    ) -> tuple[Floats, Floats]:
        """The sums of the entries times a vector, and of their sizes, in one work array."""
        terms = vector[along].astype(np.float64, copy=False)
        terms *= self.values
        signed = sums(into, terms, count)
        return signed, sums(into, np.abs(terms, out=terms), count)

    def with_variables(
        self, lower: Floats, upper: Floats, groups: Indices | None = None
    ) -> "Program":
        """`groups` numbers the new variables' groups from 0. By default each has its own."""
        return replace(
            self,
            objective=np.append(self.objective, np.zeros(len(lower))),
            lower=np.append(self.lower, lower),
            upper=np.append(self.upper, upper),
            column_groups=_more_groups(self.column_groups, len(lower), groups),
        )

    def with_rows(self, lower: Floats, upper: Floats) -> "Program":
        return replace(
            self,
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
            row_groups=_more_groups(self.row_groups, len(lower)),
        )

    def with_rows_lifted(self, rows: Indices) -> "Program":
        """These rows then limit nothing."""
        lower, upper = self.row_lower.copy(), self.row_upper.copy()
        lower[rows], upper[rows] = -np.inf, np.inf
        return replace(self, row_lower=lower, row_upper=upper)

    def with_entries(self, rows: Indices, columns: Indices, values: Floats | float) -> "Program":
        rows, columns, numbers = np.broadcast_arrays(rows, columns, values)
        return replace(
            self,
            rows=np.append(self.rows, rows),
            columns=np.append(self.columns, columns),
            values=np.append(self.values, numbers),
        )

    def with_cuts(self, cuts: Rows) -> "Program":
        larger = self.with_rows(np.full(len(cuts.upper), -np.inf), cuts.upper)
        larger = replace(larger, row_groups=np.append(self.row_groups, cuts.groups))
        return larger.with_entries(self.height + cuts.rows, cuts.columns, cuts.values)

    def with_only_rows(self, kept: Mask) -> "Program":
        entries = kept[self.rows]
        return replace(
            self,
            row_lower=self.row_lower[kept],
            row_upper=self.row_upper[kept],
            row_groups=self.row_groups[kept],
            rows=(np.cumsum(kept) - 1)[self.rows[entries]],
            columns=self.columns[entries],
            values=self.values[entries],
        )

    def with_only_variables(self, kept: Mask, x: Floats) -> "Program":
        """What is left to choose when the others are as in x. Rows with nothing left are gone."""
        entries, (fixed, _) = kept[self.columns], self.totals(np.where(kept, 0.0, x))
        smaller = replace(
            self,
            objective=self.objective[kept],
            lower=self.lower[kept],
            upper=self.upper[kept],
            column_groups=self.column_groups[kept],
            row_lower=self.row_lower - fixed,
            row_upper=self.row_upper - fixed,
            rows=self.rows[entries],
            columns=(np.cumsum(kept) - 1)[self.columns[entries]],
            values=self.values[entries],
            objective_rows=0,
        )
        return smaller.with_only_rows(np.bincount(smaller.rows, minlength=self.height) > 0)

    def with_objective_row(self, prices: Floats, least: float) -> "Program":
        columns = np.flatnonzero(prices)
        larger = self.with_rows(np.array([least]), np.array([np.inf]))
        larger = larger.with_entries(np.array([self.height]), columns, prices[columns])
        return replace(larger, objective_rows=self.objective_rows + 1)

    def directions(self, steps: Floats | float) -> "Program":
        """The recession cone: the ways of going on without end, each variable by up to `steps`."""
        return replace(
            self,
            lower=np.where(np.isinf(self.lower), -steps, 0.0),
            upper=np.where(np.isinf(self.upper), steps, 0.0),
            row_lower=np.where(np.isinf(self.row_lower), -np.inf, 0.0),
            row_upper=np.where(np.isinf(self.row_upper), np.inf, 0.0),
        )

    def phase_one(self) -> "Program":
        """The phase-one LP. It always has an optimum, which is 0 only if this program is feasible.

        Each row that the bounds nearest to 0 would break gets an artificial variable, at a cost.
        """
        totals, _ = self.totals(np.zeros(self.width).clip(self.lower, self.upper))
        missing = totals.clip(self.row_lower, self.row_upper) - totals
        broken = np.flatnonzero(missing)
        larger = self.without_objective().with_variables(
            np.zeros(len(broken)), np.full(len(broken), np.inf), self.row_groups[broken]
        )
        larger.objective[self.width :] = -1.0
        added = np.arange(self.width, larger.width)
        return larger.with_entries(broken, added, np.sign(missing[broken]))


def _more_groups(known: Indices, count: int, groups: Indices | None = None) -> Indices:
    first = known.max(initial=-1) + 1
    return np.append(known, first + (np.arange(count) if groups is None else groups))


@dataclass(frozen=True, eq=False)
class Point:
    """A verified primal solution, with its reduced costs and shadow prices (`duals`)."""

    objective: float
    x: Floats
    reduced_costs: Floats
    row_totals: Floats
    duals: Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """How an LP solve ended. The status is kept apart from whether there is a point."""

    status: Status
    point: Point | None = None
    basis: Statuses | None = None
    start: Start = "cold"
    pivots: int = 0
    reason: str = ""  # why it stopped
    bound_weights: Floats | None = None  # if infeasible: the signs show the bounds in the proof
