"""The first-stage decisions of several cases' models, matched with each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.naming import names_of, time_names
from millplan.data.same_records import CommonIds, common_ids
from millplan.lp.builder import ABSENT, Model
from millplan.lp.changeovers import given_set_ups
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.schema.tables import ACTIVITIES

Values = dict[Family, Floats]
"""For each family of shared decisions, a value by common line and shared period."""
SLACK = 1e-9
"""The part by which a value may miss a bound through rounding."""


@dataclass(frozen=True, eq=False)
class SharedFamily:
    """One family's decisions in the shared periods. Its lines are those of all the cases."""

    family: Family
    lines: Indices  # by case and common line: the case's own line, or ABSENT
    columns: Indices  # by case, common line and period: the case's own variable, or ABSENT

    @property
    def is_zero_if_lacked(self) -> bool:
        """A first set-up is no decision where it is given, or where the facility needs none."""
        return self.family is not f.SET_UP_AT_START

    @property
    def in_any_case(self) -> Mask:
        return np.asarray((self.columns >= 0).any(axis=0))

    @property
    def lacked(self) -> Mask:
        """By common line and period, the decisions that are 0 in all since one case lacks them."""
        return self.in_any_case & (self.columns < 0).any(axis=0) & self.is_zero_if_lacked

    def from_lines(self, case: int, grid: Floats) -> Floats:
        """Values by the case's own lines and all periods, as shared ones. 0 where it has none."""
        values, has = np.zeros(self.columns.shape[1:]), self.lines[case] >= 0
        values[has] = grid[self.lines[case][has]][:, : self.columns.shape[-1]]
        return np.where(self.columns[case] >= 0, values, 0.0)


class SharedDecisions:
    """What the models must agree on in their first `periods` periods."""

    def __init__(self, models: Sequence[Model], periods: int) -> None:
        self.models, self.periods = models, periods
        ids = common_ids([each.data for each in models])
        self.families = [
            _matched(family, models, ids, periods)
            for family in (*f.SHARED, f.SET_UP_AT_START)
            if any(family in each.variables for each in models)
        ]

    def values_in(self, plans: Sequence[Floats]) -> Values:
        """From a plan for each case, on which they agree."""
        found = {}
        for shared in self.families:
            values = np.zeros(shared.columns.shape[1:])
            for columns, x in zip(shared.columns[::-1], plans[::-1], strict=True):
                values[columns >= 0] = x[columns[columns >= 0]]
            values[shared.lacked] = 0.0
            found[shared.family] = values.round() if shared.family.whole else values.clip(min=0)
        return found

    def following(self, case: int, values: Values) -> Model | None:
        """The case's model with these decisions fixed. None if it lacks one, or rules one out."""
        model = self.models[case]
        lower, upper = model.program.lower.copy(), model.program.upper.copy()
        for shared in (each for each in self.families if each.family in values):
            has, wanted = shared.columns[case] >= 0, values[shared.family]
            if shared.is_zero_if_lacked and (wanted[~has] > SLACK * wanted.max(initial=0)).any():
                return None
            has &= ~np.isnan(wanted)
            columns, wanted = shared.columns[case][has], wanted[has]
            allowed = wanted.clip(lower[columns], upper[columns])
            if (abs(allowed - wanted) > SLACK * np.maximum(allowed, wanted.max(initial=0))).any():
                return None
            lower[columns] = upper[columns] = allowed
        return replace(model, program=replace(model.program, lower=lower, upper=upper))

    def places(self, shared: SharedFamily, case: int, where: Mask) -> Iterator[Place]:
        """The results' cells for some decisions that the case has, in the order of `where`."""
        data, table = self.models[case].data, shared.family.table
        (name, column), times, keys = result_column(shared.family), time_names(data), None
        lines, last = data.lines(table), None
        for line, period in np.argwhere(where).tolist():
            if keys is None or line != last:
                keys, last = names_of(data, table, lines[shared.lines[case, line]]), line
            yield Place(name, keys, column, times[period])

    def named(self, values: Values, case: int) -> dict[Place, float]:
        """The decisions that a case has, in its own names."""
        found: dict[Place, float] = {}
        for shared in (each for each in self.families if each.family.decision):
            has = shared.columns[case] >= 0
            own = (float(f"{each + 0.0:.15g}") for each in values[shared.family][has].tolist())
            found.update(zip(self.places(shared, case, has), own, strict=True))
        return found


def _matched(
    family: Family, models: Sequence[Model], ids: Sequence[CommonIds], periods: int
) -> SharedFamily:
    numbers: dict[tuple[int, ...], int] = {}
    commons = []
    for model, common in zip(models, ids, strict=True):
        tables = [common[key.records] for key in family.table.keys]
        keys = (
            tuple(table[int(part)] for table, part in zip(tables, line, strict=True))
            for line in (model.data.lines(family.table) if family in model.variables else ())
        )
        commons.append(np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp))
    lines = np.full((len(models), len(numbers)), ABSENT, np.intp)
    columns = np.full((*lines.shape, periods), ABSENT, np.intp)
    for case, (model, common_lines) in enumerate(zip(models, commons, strict=True)):
        if len(common_lines):
            lines[case, common_lines] = np.arange(len(common_lines))
            columns[case, common_lines] = _choices(model, family)[:, :periods]
    return SharedFamily(family, lines, columns)


def _choices(model: Model, family: Family) -> Indices:
    """The family's variables by line and period, less the first set-ups that the data gives."""
    index = model.variables[family].index
    if family is not f.SET_UP_AT_START:
        return index
    facility = model.data.line_numbers(ACTIVITIES, "facility")
    is_given = np.isin(facility, facility[given_set_ups(model.data)[0][:, 0] > 0])
    return np.where(is_given[:, None], ABSENT, index)
