"""A unit for each row, each variable and the objective, in which the solvers work well.

Their tolerances are absolute. In these units the matrix entries are near 1, and a typical quantity
and a typical price have the same size whatever units the data came in. Every unit is a power of 2,
so scaling rounds nothing.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, maxima, sums
from millplan.solver.equilibration import components, log_units
from millplan.solver.program import Point, Program

TYPICAL = 2.0**7
"""The size of a typical quantity, and of a typical price, once scaled."""
LARGEST = 2.0**30
"""The largest scaled number that a solver is given."""
LOW_QUARTILE = 0.25
"""Where "typical" lies among limits and prices. The outliers are high: penalties, and maximums
that only mean no limit."""
DRIFT = 2.0**8
"""How far edits may move the scaled numbers before the units are chosen again."""
SAMPLE = 1000
HELD_TO = 1e-10
"""The part of its turnover that an objective may lose while it is held at its best."""


@dataclass(frozen=True, eq=False)
class Scaling:
    """The scale factors of a program's columns, rows and objective, each a power of 2."""

    columns: Floats
    rows: Floats
    money: float
    chosen_for: Program

    @classmethod
    def of(
        cls,
        program: Program,
        *,
        quantile: float = LOW_QUARTILE,
        integers: Indices | None = None,
        like: Floats | None = None,
    ) -> "Scaling":
        """`integers` keep the unit 1. A plan `like` the expected one says what is typical."""
        whole = np.zeros(program.width, bool)
        whole[[] if integers is None else integers] = True
        columns, rows = _quantity_units(program, whole, quantile, like)
        money = _money_unit(program, columns, quantile, like)
        return cls(columns, rows, money, program)

    @cached_property
    def _entries(self) -> Floats:
        return self.columns[self.chosen_for.columns] / self.rows[self.chosen_for.rows]

    def applied_to(self, program: Program) -> Program:
        """The program must have the shape of the one that the units were chosen for."""
        return replace(
            program,
            objective=program.objective * self.columns / self.money,
            lower=program.lower / self.columns,
            upper=program.upper / self.columns,
            row_lower=program.row_lower / self.rows,
            row_upper=program.row_upper / self.rows,
            values=program.values * self._entries,
            # The very same arrays each time, which makes comparing two shapes free.
            rows=self.chosen_for.rows,
            columns=self.chosen_for.columns,
        )

    def taken_from(self, point: Point) -> Point:
        return Point(
            point.objective * self.money,
            point.x * self.columns,
            point.reduced_costs * self.money / self.columns,
            point.row_totals * self.rows,
            point.duals * self.money / self.rows,
        )

    def still_suits(self, scaled: Program) -> bool:
        """Whether an edited program, in these units, has numbers of much the same sizes."""
        then, now = self._sizes, _sizes(scaled)
        return bool(((now <= then * DRIFT) & (then <= now * DRIFT)).all())

    @cached_property
    def _sizes(self) -> Floats:
        return _sizes(self.applied_to(self.chosen_for))


def without_outliers(scaled: Program) -> Program:
    """What a solver is given: huge limits are lifted, and huge prices are cut down to size.

    Its answer is the program's own unless one of those limits binds or one of those prices is
    paid, which the check of the answer then shows.
    """

    def lifted(limits: Floats, way: int) -> Floats:
        return np.where(way * limits > LARGEST, way * np.inf, limits)

    return replace(
        scaled,
        objective=scaled.objective.clip(-LARGEST, LARGEST),
        lower=lifted(scaled.lower, -1),
        upper=lifted(scaled.upper, 1),
        row_lower=lifted(scaled.row_lower, -1),
        row_upper=lifted(scaled.row_upper, 1),
    )


def with_objective_held(program: Program, plan: Floats, integers: Indices) -> Program:
    """A further row that keeps the objective as good as the plan's.

    A penalty far beyond the plan's whole turnover would swamp that row, so it counts for less
    there. That only lets more points through.
    """
    steps = TYPICAL * Scaling.of(program, integers=integers, like=plan).columns
    steps[integers] = 1.0
    earnings = program.objective * plan
    turnover = float(np.abs(earnings).sum())
    dearest = 100 * max(turnover, _typical(program.objective * steps, LOW_QUARTILE))
    lenient = np.maximum(program.objective, -dearest / steps)
    prices = np.where(np.abs(plan) > 1e-9 * steps, program.objective, lenient)
    return program.with_objective_row(prices, float((prices * plan).sum()) - HELD_TO * turnover)


def _quantity_units(
    program: Program, whole: Mask, quantile: float, like: Floats | None
) -> tuple[Floats, Floats]:
    """The matrix settles the units' ratios, and the limits settle their size."""
    first_row = program.column_groups.max(initial=-1) + 1
    column_nodes, row_nodes = program.column_groups, first_row + program.row_groups
    count = int(row_nodes.max(initial=first_row - 1)) + 1
    ordinary = (program.values != 0) & (program.rows < program.height - program.objective_rows)
    edges = ordinary & ~whole[program.columns]
    rows, columns, logs = _merged(
        row_nodes[program.rows[edges]],
        column_nodes[program.columns[edges]],
        np.log2(np.abs(program.values[edges])),
    )
    units, parts = log_units(rows, columns, logs, count), components(rows, columns, count)

    def sizes(nodes: Indices, numbers: Floats) -> tuple[Indices, Floats]:
        given = np.flatnonzero((numbers != 0) & np.isfinite(numbers))
        return nodes[given], np.log2(np.abs(numbers[given])) - units[nodes[given]]

    nodes = np.concatenate((column_nodes, row_nodes))
    lower = np.concatenate((np.where(whole, 0.0, program.lower), program.row_lower))
    upper = np.concatenate((np.where(whole, 0.0, program.upper), program.row_upper))
    lots = ordinary & ~edges  # what one batch or set-up brings with it is a quantity too
    limits = sizes(
        np.concatenate((nodes, nodes, row_nodes[program.rows[lots]])),
        np.concatenate((lower, upper, program.values[lots])),
    )
    level = _quantiles(*limits, parts, quantile)
    if like is not None:
        planned = _quantiles(*sizes(column_nodes, np.where(whole, 0.0, like)), parts, 0.5)
        level = np.where(np.isnan(planned), level, planned)
    # A maximum that is too large can be lifted, but a minimum cannot.
    forced, least = sizes(nodes, np.maximum(lower, -upper).clip(min=0))
    level = np.maximum(
        np.nan_to_num(level), maxima(parts[forced], least, count) - np.log2(LARGEST / TYPICAL)
    )
    powers = np.exp2((units + level[parts]).round()) / TYPICAL
    column_units, row_units = np.where(whole, 1.0, powers[column_nodes]), powers[row_nodes]

    for row in range(program.height - program.objective_rows, program.height):
        own = program.rows == row
        steps = np.where(whole, 1 / TYPICAL, column_units)[program.columns[own]]
        row_units[row] = _typical(program.values[own] * steps, 1.0) / TYPICAL or 1.0
    return column_units, row_units


def _money_unit(program: Program, columns: Floats, quantile: float, like: Floats | None) -> float:
    prices = np.abs(program.objective * columns)
    unit = _typical(prices, quantile) / TYPICAL
    if like is not None and len(paid := prices[(like != 0) & (prices > 0)]):
        # The prices that the plan pays are neither lost in the tolerances nor cut down.
        dearest = _typical(paid, 1.0)
        unit = max(min(unit, dearest / TYPICAL), dearest * TYPICAL / LARGEST)
    return unit or 1.0


def _merged(rows: Indices, columns: Indices, logs: Floats) -> tuple[Indices, Indices, Floats]:
    """One edge, with the mean, for each run of edges between the same two nodes."""
    starts = (np.diff(rows, prepend=-1) != 0) | (np.diff(columns, prepend=-1) != 0)
    runs = np.cumsum(starts) - 1
    return rows[starts], columns[starts], sums(runs, logs, 0) / np.bincount(runs)


def _quantiles(nodes: Indices, logs: Floats, parts: Indices, quantile: float) -> Floats:
    """For each component, that quantile of its nodes' numbers. NaN where it has none."""
    way = 1 if quantile >= 0.5 else -1
    own = way * maxima(nodes, way * logs, len(parts))
    known = np.flatnonzero(np.isfinite(own))
    order = known[np.lexsort((own[known], parts[known]))]
    found, firsts, counts = np.unique(parts[order], return_index=True, return_counts=True)
    levels = np.full(len(parts), np.nan)
    levels[found] = own[order[firsts + (quantile * (counts - 1)).astype(np.intp)]]
    return levels


def _typical(numbers: Floats, quantile: float) -> float:
    """That quantile of the sizes other than 0 and infinity, as a power of 2. With none, 0."""
    given = np.abs(numbers[(numbers != 0) & np.isfinite(numbers)])
    if not len(given):
        return 0.0
    rank = int(quantile * (len(given) - 1))
    return float(np.exp2(np.log2(np.partition(given, rank)[rank]).round()))


def _sizes(scaled: Program) -> Floats:
    """The smallest and largest entry, and a typical price and limit, from a sample."""
    entries = np.abs(scaled.values)
    sample = slice(None, None, 1 + scaled.width // SAMPLE)
    limits = np.concatenate((scaled.upper[sample], scaled.row_upper[sample]))
    smallest = entries.min(initial=1.0) or entries.min(initial=1.0, where=entries > 0)  # slower
    return np.array([
        smallest, entries.max(initial=1.0),
        _typical(scaled.objective[sample], 0.5), _typical(limits, 0.5) or TYPICAL,
    ])  # fmt: skip
