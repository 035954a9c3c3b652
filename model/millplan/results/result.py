"""The public face of a solve."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.decisions import as_decision, chosen, periods_until
from millplan.data.naming import display_order, line_of, names_of, time_id, time_name, title
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, field_at
from millplan.exchange.csv_writing import DecimalMark
from millplan.exchange.grid import Listing
from millplan.results.caveats import caveats, is_present_value
from millplan.results.decisions import planned_decisions
from millplan.results.explanation import Explanation, Repair
from millplan.results.flows import MaterialFlow, material_flows
from millplan.results.outcome import Outcome, column_of
from millplan.results.plan_tables.catalogue import BUILDERS, PLAN_TABLES
from millplan.results.plan_tables.changes import changes_table
from millplan.results.plan_tables.costs import cost_sheet_table, cost_sources_table
from millplan.results.plan_tables.horizon import closing_cure
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import PlanTable
from millplan.results.plan_warnings import plan_warnings
from millplan.results.steadiness import Steadiness
from millplan.schema.families import PROFIT
from millplan.schema.names import no_such, squeeze
from millplan.schema.problems import DataError, Place, Problem
from millplan.schema.results import POSITION, RESULT_TABLES, ResultTable

STALE = "The results are stale: the data has changed since. Solve again."
_BY_SPELLING = {squeeze(name): table for name, table in RESULT_TABLES.items()}


def result_table(name: str) -> ResultTable:
    table = RESULT_TABLES.get(name) or _BY_SPELLING.get(squeeze(name))
    if table is None:
        raise DataError(no_such("result table", name, RESULT_TABLES))
    return table


@dataclass(frozen=True)
class Bottleneck:
    """A limit that binds, and what one more unit of it is worth."""

    limit: Place
    quantity: Place
    worth: float


class Result:
    """One solve of a plan: its status, objective, statements and result tables, by name."""

    def __init__(
        self,
        outcome: Outcome,
        data: Snapshot,
        latest: Callable[[], Snapshot],
        problems: Callable[[], Sequence[Problem]] = tuple,
        preference: Callable[[Snapshot], str] | None = None,
    ) -> None:
        self._outcome = outcome
        self._data = data
        self._latest = latest
        self._find_problems = problems
        self._preference = preference
        self._solved: tuple[SolvedPlan, dict[str, PlanTable]] | None = None
        self.status = outcome.status
        self.objective = outcome.objective
        self.discounted = outcome.discounted
        self.reason = outcome.reason
        self.start = outcome.start
        self.measure = outcome.measure
        self.measures = dict(outcome.measures)
        self.gap = outcome.gap
        self.steadiness = Steadiness(**outcome.steadiness) if outcome.steadiness else None
        self.explanation: Explanation | None = None
        self.size = {"variables": outcome.variables, "constraints": outcome.constraints}
        self.seconds = {"generate": 0.0, "solve": 0.0, "total": 0.0} | outcome.seconds

    def __repr__(self) -> str:
        stale = ", stale" if self.stale else ""
        return f"<Result {self.status}, objective {self.objective}{stale}>"

    def __eq__(self, other: object) -> bool:
        """Whether both come from one and the same solve."""
        return isinstance(other, Result) and other._outcome is self._outcome

    def __hash__(self) -> int:
        return id(self._outcome)

    @property
    def stale(self) -> bool:
        """Whether the plan's data now differs from what was solved, or what it is to stay near."""
        data, outcome = self._latest(), self._outcome
        if outcome.fingerprint != data.fingerprint:
            return True
        follows = self._preference if self.objective is not None else None
        return follows is not None and follows(data) != outcome.preference

    @property
    def caveats(self) -> list[str]:
        """What must be said wherever its numbers are shown, such as that it is not proven best."""
        return caveats(self._outcome)

    @property
    def present_value(self) -> bool:
        """Whether the objective and the marginal values are discounted money."""
        return is_present_value(self._outcome)

    @cached_property
    def problems(self) -> list[Problem]:
        return [*self._find_problems(), *plan_warnings(self._data, self._outcome)]

    @cached_property
    def times(self) -> list[str]:
        """The periods that were solved, by their present names."""
        data, present = self._data, set(self._data.times)
        names = zip(self._outcome.period_of, self._outcome.time_names, strict=True)
        return [time_name(data, time) or "" if time in present else old for time, old in names]

    @property
    def discount_factors(self) -> list[float]:
        """What a unit of each period's money is worth now."""
        return [float(factor) for factor in self._outcome.discount_factors]

    @cached_property
    def summary(self) -> dict[str, Any] | None:
        """The statements, as in the JSON. None without a plan."""
        if self.objective is None:
            return None
        nominal = self._outcome.statement
        discounted = nominal * self._outcome.discount_factors
        return {
            "nominal": self._statement(nominal.sum(axis=1)),
            "discounted": self._statement(discounted.sum(axis=1)),
            "periods": [
                {
                    "time": time,
                    "nominal": self._statement(own),
                    "discounted": self._statement(present),
                }
                for time, own, present in zip(self.times, nominal.T, discounted.T, strict=True)
            ],
        }

    def table(self, name: str, time: str | None = None) -> list[dict[str, Any]]:
        """The rows of a result table or a plan table, as in the JSON. Empty without a plan."""
        if name in PLAN_TABLES:
            return [] if self.objective is None else self.plan_table(name).rows(time)
        table = result_table(name)
        periods = list(enumerate(self.times))
        if time is not None:
            wanted = self._period(time)
            if wanted is None:
                raise DataError(no_such("period", time, self.times))
            periods = [periods[wanted]]
        arrays, rows = self._outcome.tables.get(table.name), list[dict[str, Any]]()
        if arrays is None:
            return []
        columns = self.columns(name)
        for line, names in self._lines(table):
            exists = arrays.exists[line].tolist()
            values = [_nulled(column[line]) for column in arrays.columns.values()]
            rows += [
                dict(zip(columns, (*names, when, *(each[period] for each in values)), strict=True))
                for period, when in periods
                if exists[period]
            ]
        if POSITION in table.fields:  # only the changes that are made, in their order
            rows = [row for row in rows if row[POSITION.name]]
            rank = {name: at for at, name in enumerate(self.times)}
            owners = {name: at for at, name in enumerate(row["facility"] for row in rows)}
            rows.sort(key=lambda row: (owners[row["facility"]], rank[row["time"]], row["position"]))
        return rows

    def columns(self, name: str) -> list[str]:
        """The names in each row of a result table, with the extras that this plan has."""
        table = result_table(name)
        arrays = self._outcome.tables.get(table.name)
        return [*table.source.key_columns, "time", *arrays.columns] if arrays else [*table.columns]

    def plan_table(self, name: str) -> PlanTable:
        """One of `PLAN_TABLES`, such as "make" or "costs": the plan as a planner reads it."""
        if name not in BUILDERS:
            raise DataError(no_such("plan table", name, BUILDERS))
        plan, tables = self._solved_plan()
        if name not in tables:
            tables[name] = BUILDERS[name](plan)
        return tables[name]

    def cost_sheet(self, material: str) -> PlanTable:
        """One material's unit cost by period, traced back to purchases and facilities."""
        plan, _ = self._solved_plan()
        return cost_sheet_table(plan, plan.material_line(material))

    def cost_sources(self, material: str, time: str) -> PlanTable:
        """What went into a material in one period, one step upstream."""
        plan, _ = self._solved_plan()
        return cost_sources_table(plan, plan.material_line(material), plan.period(time))

    def closing_cure(self) -> Repair | None:
        """Closing minimums like the opening stock, where the plan runs that down as it ends."""
        return closing_cure(self._solved_plan()[0])

    def changes_since(self, earlier: "Result") -> PlanTable:
        """What differs from an earlier plan for the same plant, the largest first."""
        return changes_table(self._solved_plan()[0], earlier._outcome)

    def _solved_plan(self) -> tuple[SolvedPlan, dict[str, PlanTable]]:
        """With the latest data that fits, since an edit of the costing's fields needs no solve."""
        if self.objective is None:
            raise DataError(f"There is no plan to show: the result is {self.status}.")
        fitting = (self._latest(), self._data)
        data = next(
            (each for each in fitting if each.fingerprint == self._outcome.fingerprint), None
        )
        if data is None:
            raise DataError(STALE)
        solved = self._solved
        if solved is None or solved[0].data is not data:
            solved = self._solved = SolvedPlan(data, self._outcome, lambda: self.problems), {}
        return solved

    def value(self, place: Place) -> float | None:
        """One cell of a result table, or None if the plan has none there."""
        table = result_table(place.table)
        if place.field not in table.by_name:
            raise DataError(no_such("column", place.field or "", table.by_name))
        arrays = self._outcome.tables.get(table.name)
        key, period = line_of(self._data, table.source, place.key), self._period(place.time)
        line = arrays.line_of.get(key) if arrays and key else None
        if arrays is None or line is None or period is None or not arrays.exists[line, period]:
            return None
        value = float(column_of(self._outcome.tables, table.name, place.field)[line, period])
        return None if math.isnan(value) else value

    def totals(self, table: str, column: str) -> dict[tuple[str, ...], float]:
        """A column's sum over all periods, for each key."""
        spec = result_table(table)
        if column not in spec.by_name:
            raise DataError(no_such("column", column, spec.by_name))
        if spec.name not in self._outcome.tables:
            return {}
        sums = np.nansum(column_of(self._outcome.tables, spec.name, column), axis=1).tolist()
        return {names: sums[line] for line, names in self._lines(spec)}

    def decisions(
        self, places: Iterable[Place] | None = None, *, until: str | None = None
    ) -> dict[Place, float]:
        """What the plan decides, by its cells: all of it, or at these places, up to `until`.

        A place with no time stands for all its periods. It refuses a result that is stale.
        """
        if self.stale:
            raise DataError(STALE)
        if self.objective is None:
            raise DataError(f"There is no plan to commit to: the result is {self.status}.")
        data = self._solved_plan()[0].data
        places = None if places is None else list(places)
        planned = planned_decisions(data, self._outcome, set(periods_until(data, until)))
        found = chosen(data, planned, places, until)
        if places and not found:
            table, field = field_at(cell := as_decision(data, places[0]))
            when = f" in {cell.time}" if cell.time else ""
            raise DataError(
                f'The plan does not decide "{field.label}" for {title(table, cell.key)}{when}: it '
                "has no price then, or does not exist. So there is nothing to commit."
            )
        return found

    def flows(self, material: str) -> list[MaterialFlow]:
        """Where a material comes from and then where it goes. In each period the two are equal."""
        return material_flows(Data(self._data), self.value, material)

    def bottlenecks(self, most: int = 100, *, time: str | None = None) -> list[Bottleneck]:
        """The maximums that bind, best first, by what one more unit adds to the objective."""
        found: list[Bottleneck] = []
        for name, quantity, worth, limit in _UPPER_BOUNDS:
            arrays, source = self._outcome.tables.get(name), RESULT_TABLES[name].source
            if arrays is None or worth not in arrays.columns:
                continue
            gains = arrays.columns[worth].ravel()
            binding = np.flatnonzero(gains > 0)
            if time is not None:
                binding = binding[binding % len(self.times) == self._period(time)]
            if len(binding) > most:
                binding = np.sort(binding[np.argpartition(-gains[binding], most)[:most]])
            for cell in binding[np.argsort(-gains[binding], kind="stable")].tolist():
                line, period = divmod(cell, len(self.times))
                if names := self._names(RESULT_TABLES[name], tuple(arrays.keys[line].tolist())):
                    place = Place(name, names, quantity, self.times[period])
                    at = place._replace(table=source.name, field=limit)
                    found.append(Bottleneck(at, place, float(gains[cell])))
        return sorted(found, key=lambda each: -each.worth)[:most]

    def export(
        self,
        destination: str | os.PathLike[str],
        *,
        force: bool = False,
        decimal: DecimalMark = ".",
    ) -> None:
        """Writes the statements and result tables as a folder of CSV files, or as .xlsx."""
        from millplan.exchange.export import write_results  # slow to load, and seldom needed

        if self.summary is None:
            raise DataError(f"There is no plan to write: the result is {self.status}.")
        if self.stale:
            raise DataError(STALE)
        periods = [{"time": "Total", **self.summary}, *self.summary["periods"]]
        status = self.status if self.status == "optimal" else "not proven optimal"
        facts = {"status": status, self.measure: self.objective}
        if self.gap is not None:
            facts |= {"gap": self.gap, "marginal values": "with the whole-number choices fixed"}
        if self.steadiness and self.steadiness.given_up:
            lost = self.steadiness.given_up.items()
            facts |= {f"{name} given up for a steady plan": amount for name, amount in lost}
            facts["marginal values are of"] = "the best plan"
        if self.present_value:
            facts["marginal values are in"] = "present value"
        listings = [Listing("outcome", ("key", "value"), list(facts.items()))]
        for money in ("nominal", "discounted"):
            rows = [[each["time"], *each[money].values()] for each in periods]
            listings.append(Listing(f"statement_{money}", ["time", *self.summary[money]], rows))
        for name in self._outcome.tables:
            rows = [list(row.values()) for row in self.table(name)]
            listings.append(Listing(name, self.columns(name), rows))
        write_results(Path(destination), listings, force, decimal)

    def to_json(self) -> dict[str, Any]:
        planned = self.objective is not None
        marginals = "exact" if self.gap is None else "whole-number choices fixed"
        tables = {name: self.table(name) for name in self._outcome.tables}
        return {
            "status": self.status,
            "objective": self.objective,
            "size": self.size,
            "seconds": self.seconds,
            "measure": self.measure,
            "measures": self.measures or None,
            "gap": self.gap,
            "steady": self.steadiness and self.steadiness.to_json(),
            "marginal_values": marginals if planned else None,
            "present_value": self.present_value,
            "start": self.start,
            "reason": self.reason or None,
            "problems": [problem.to_json() for problem in self.problems],
            "summary": self.summary,
            "results": tables if planned else None,
        } | ({"explanation": self.explanation.to_json()} if self.explanation else {})

    def _statement(self, terms: Floats) -> dict[str, float]:
        values = [float(term) + 0.0 for term in terms]
        lines = dict(zip(self._outcome.terms, values, strict=True))
        return lines | {PROFIT.name: values[0] - math.fsum(values[1:])}

    def _period(self, name: str | None) -> int | None:
        return self._outcome.period_of.get(time_id(self._data, name) or -1)

    def _names(self, table: ResultTable, key: RowKey) -> tuple[str, ...] | None:
        try:
            return names_of(self._data, table.source, key)
        except KeyError:  # deleted since
            return None

    def _lines(self, table: ResultTable) -> Iterator[tuple[int, tuple[str, ...]]]:
        lines = self._outcome.tables[table.name].line_of
        named = {key: names for key in lines if (names := self._names(table, key))}
        for key in sorted(named, key=display_order(self._data, table.source)):
            yield lines[key], named[key]


_UPPER_BOUNDS = [
    (table.name, field.name, field.worth, field.high)
    for table in RESULT_TABLES.values()
    for field in table.by_name.values()
    if field.worth and field.high
]


def _nulled(values: Floats) -> list[float | None]:
    return [value + 0.0 if value == value else None for value in values.tolist()]
