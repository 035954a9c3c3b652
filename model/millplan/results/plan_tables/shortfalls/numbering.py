"""Numbers for cells and limits, so that arrays can hold them. A cell is a material in a period."""

import numpy as np

from millplan.common.arrays import Floats, Indices, maxima
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Table
from millplan.schema.tables import (
    MATERIAL_TIMES,
)

NONE = -1
_FAMILIES = list(f.FAMILIES.values())


def numbered(plan: SolvedPlan, table: Table) -> Indices:
    shape = plan.data.arrays(table).shape
    return np.arange(shape[0] * shape[1]).reshape(shape)


def cells_of(plan: SolvedPlan, table: Table, key: str = "material") -> Indices:
    return numbered(plan, MATERIAL_TIMES)[plan.data.line_numbers(table, key)]


def limits_of(plan: SolvedPlan, family: Family) -> Indices:
    """A number for each line and period of a family, which `limit_named` takes apart again."""
    return numbered(plan, family.table) * len(_FAMILIES) + _FAMILIES.index(family)


def limit_named(plan: SolvedPlan, limit: int) -> tuple[Family, int, int]:
    """The family, the line and the period."""
    at, family = divmod(limit, len(_FAMILIES))
    return _FAMILIES[family], *divmod(at, len(plan.times))


def strongest(
    groups: Indices, weights: Floats, labels: Indices, count: int
) -> tuple[Floats, Indices]:
    """For each group, the largest weight above 0 and its label. With none, 0 and NONE."""
    best, chosen = maxima(groups, weights, count).clip(min=0), np.full(count, NONE)
    wins = (weights == best[groups]) & (weights > 0)
    chosen[groups[wins]] = labels[wins]
    return best, chosen
