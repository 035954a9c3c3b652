"""What one solve produced, by record id, as it is stored. `Result` puts the names on it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.data.rows import RowKey
from millplan.schema.families import CHANGE, TERMS, Family
from millplan.schema.results import POSITION, result_column
from millplan.schema.tables import MONEY_OBJECTIVES


@dataclass(frozen=True, eq=False)
class ResultArrays:
    """A result table by line and period. NaN is no value."""

    keys: Floats
    exists: Mask
    columns: dict[str, Floats]

    @cached_property
    def line_of(self) -> dict[RowKey, int]:
        return {tuple(key): line for line, key in enumerate(self.keys.tolist())}


def values_of(tables: dict[str, ResultArrays], family: Family) -> Floats:
    """A family's values in a plan, by line and period."""
    return column_of(tables, *result_column(family))


def positions_of(tables: dict[str, ResultArrays]) -> Floats:
    """By line of changeovers and period, each change's place in the order. 0 if it is not made."""
    return column_of(tables, result_column(CHANGE)[0], POSITION.name)


def column_of(tables: dict[str, ResultArrays], table: str, column: str) -> Floats:
    """A column that the plan has no use for is 0, and such a table has no lines."""
    if table not in tables:
        return np.zeros((0, next(iter(tables.values())).exists.shape[1]))
    own = tables[table]
    return own.columns[column] if column in own.columns else np.zeros(own.exists.shape)


def _nothing() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one solve produced, by record id.

    Stored plan files hold these fields by name: add to them, with defaults, and remove none.
    """

    status: str
    fingerprint: str  # of the data that was solved
    objective: float | None = None
    variables: int = 0
    constraints: int = 0
    seconds: dict[str, float] = field(default_factory=dict)
    start: str = "cold"
    pivots: int = 0
    reason: str = ""
    discounted: bool = False
    time_names: list[str] = field(default_factory=list)
    times: Floats = field(default_factory=_nothing)
    discount_factors: Floats = field(default_factory=_nothing)
    terms: list[str] = field(default_factory=lambda: [e.name for e in TERMS if not e.optional])
    statement: Floats = field(default_factory=_nothing)  # nominal, by those terms and period
    tables: dict[str, ResultArrays] = field(default_factory=dict)
    measure: str = "profit"  # what the objective is
    measures: dict[str, float] = field(default_factory=dict)
    gap: float | None = None  # None unless the plan has whole numbers
    choices: Floats = field(default_factory=_nothing)  # those whole numbers, in the program's order
    # By family of decisions: the line, period and shadow price of each commitment that has one.
    commitment_worths: dict[str, list[list[float]]] = field(default_factory=dict)
    preference: str = ""  # the stamp of the preference for a steady plan that it was solved with
    steadiness: dict[str, Any] | None = None  # what came of that, as `Steadiness` has it
    steadied: Floats = field(default_factory=_nothing)  # then all variables: no basis gives them

    @property
    def in_money(self) -> bool:
        """Whether the objective is money, and so marginal values are."""
        return self.measure in MONEY_OBJECTIVES

    @property
    def gives_up(self) -> bool:
        """Whether the plan is worse than the best, whose marginal values it has, to stay steady."""
        return bool(self.steadiness and self.steadiness["given_up"])

    @cached_property
    def period_of(self) -> dict[int, int]:
        return {int(time): period for period, time in enumerate(self.times.tolist())}
