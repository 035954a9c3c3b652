"""Cases side by side."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

from millplan.api.plan import Plan
from millplan.data.case_tree import BASE, CaseTree
from millplan.data.naming import line_of
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.data.view import unit_at
from millplan.edits.differences import Difference, differences
from millplan.results.outcome import Outcome
from millplan.results.result import Result
from millplan.schema.families import FAMILIES, HEADLINES, RULE, STATEMENT, Family
from millplan.schema.fields import Measure
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.studies.batches import Batch, over_time
from millplan.studies.comparing.bridge import Bridge, bridges_json, profit_bridge
from millplan.studies.comparing.periods import SharedPeriods, shared_periods
from millplan.studies.running import Runner, RunOptions, runner_for

MOST_CHANGES = 10
"""Of each kind: sales, purchases, facility use, activities, and what else the plan has."""
_COMPARED = [
    *HEADLINES,
    *(
        each
        for each in FAMILIES.values()
        if each.result and (each.optional or each.table.advanced) and each.term
        if each.measure is not Measure.STOCK
    ),
    RULE,
]
"""Besides the headlines: shortages, waste, starts, and rules with their misses."""


class PlanChange(NamedTuple):
    """A quantity in each case: over all periods, unless the place has one. None is no plan."""

    place: Place
    unit: str
    totals: tuple[float | None, ...]


@dataclass(frozen=True)
class Comparison:
    """Cases' results side by side, with the differences from the first to each of the others."""

    cases: tuple[str, ...]
    results: tuple[Result, ...]
    data_changes: tuple[tuple[str, Difference], ...]
    plan_changes: tuple[PlanChange, ...]

    @property
    def money(self) -> str:
        """What the first case was solved in: "nominal" or "discounted"."""
        return "discounted" if self.results[0].discounted else "nominal"

    def bridges(self, money: str | None = None) -> list[Bridge | None]:
        """From the first case's profit to each other's. None where the two cannot be compared."""
        return [profit_bridge(*each, money or self.money) for each in self._pairs()]

    def _pairs(self) -> Iterator[tuple[Result, Result, SharedPeriods]]:
        for other in self.results[1:]:
            first = self.results[0]
            yield first, other, shared_periods(first._data, other._data, are_cases=True)

    def to_json(self) -> dict[str, Any]:
        incurred = {term for r in self.results if r.summary for term in r.summary["nominal"]}
        terms = [each for each in STATEMENT if each in incurred]
        cases = [
            {"case": name, "status": r.status, "objective": r.objective}
            | {"summary": r.summary and _with_terms(r.summary, terms)}
            for name, r in zip(self.cases, self.results, strict=True)
        ]
        return {
            "cases": cases,
            "bridges": [
                {"case": name, "bridge": bridges_json(*pair)}
                for name, pair in zip(self.cases[1:], self._pairs(), strict=True)
            ],
            "data_changes": [{"case": name} | each.to_json() for name, each in self.data_changes],
            "plan_changes": [
                place.to_json() | {"unit": unit, "totals": totals}
                for place, unit, totals in self.plan_changes
            ],
        }


def _with_terms(summary: dict[str, Any], terms: list[str]) -> dict[str, Any]:
    """The statement with a 0 for each line that only other cases have."""
    filled = {
        kind: {term: summary[kind].get(term, 0.0) for term in terms}
        for kind in ("nominal", "discounted")
    }
    if "periods" not in summary:
        return summary | filled
    return summary | filled | {"periods": [_with_terms(each, terms) for each in summary["periods"]]}


def compare(
    plan: Plan, cases: Sequence[str], *, regenerate: bool = False, **options: Unpack[RunOptions]
) -> Comparison:
    """Solves the cases that need it, or with `regenerate` all of them from nothing."""
    tree = plan._session.case_tree()
    names = tuple(tree.name(tree.named(name)) for name in cases)
    with runner_for(options) as runner:
        results = solved_cases(plan, tree, names, runner, regenerate)
    changes = tuple(
        (name, each)
        for name, result in zip(names[1:], results[1:], strict=True)
        for first in [results[0]._data]
        for each in differences(first.changes_to(result._data), first, result._data)
    )
    return Comparison(names, tuple(results), changes, tuple(_plan_changes(results)))


def solved_cases(
    plan: Plan, tree: CaseTree, names: Sequence[str], runner: Runner, regenerate: bool = False
) -> list[Result]:
    solving = plan._solving
    cases = [tree.named(name) for name in names]
    with plan._session.file.lock:
        data = {case: tree.data(case) for case in cases}
    outcomes = {case: solving.outcomes.get(case) for case in data}
    current = (at for at, own in outcomes.items() if own and solving.is_current(at, own, data[at]))
    settled = {case for case in current if _settled(outcomes[case], data[case])}
    waiting = [case for case in data if regenerate or case not in settled]
    # With no basis anywhere, one cold solve and then warm ones beat a cold solve for each.
    first = [min(waiting, key=lambda case: len(tree.lineage(case)))] if waiting else []
    if regenerate or solving.basis_for(first[0] if first else BASE):
        first = []
    shared = None
    for wave in (first, [case for case in waiting if case not in first]):
        batches = [
            Batch(
                data[case],
                None if regenerate else solving.basis_for(case) or shared,
                whole=True,
                preference=solving.preference(case, data[case]),
            )
            for case in wave
        ]
        for case, answer in zip(wave, runner.run(batches, "cases"), strict=True):
            outcomes[case] = answer.outcome or Outcome(answer.status, data[case].fingerprint)
            shared = shared or answer.basis
            if answer.outcome:
                solving.keep(case, answer.outcome, answer.basis)
    return [solving.as_result(at, outcome, data[at]) for at in cases if (outcome := outcomes[at])]


def _settled(outcome: Outcome | None, data: Snapshot) -> bool:
    """A search that was cut short is made again, unless the plan's own settings cut it short."""
    assert outcome is not None
    within_gap = (outcome.gap or math.inf) <= data.setting("gap")
    return outcome.status != "stopped" or data.setting("time_limit") < math.inf or within_gap


def _totals(results: Sequence[Result], family: Family) -> Iterator[dict[Place, float] | None]:
    """A record goes by its name in the first case that has it, since a case may rename it."""
    (table, column), names = result_column(family), dict[RowKey | None, tuple[str, ...]]()
    for result in results:
        totals = defaultdict[Place, float](float)
        for key, total in result.totals(table, column).items():
            own = Place(table, key, column)
            place = own._replace(
                key=names.setdefault(line_of(result._data, family.table, key), key)
            )
            if family.measure is Measure.EVENTS:  # when it happens matters as much as whether
                for time in result.times:
                    totals[place._replace(time=time)] += (
                        over_time(result, own._replace(time=time)) or 0
                    )
            else:
                totals[place] += (over_time(result, own) or 0.0) if family is RULE else total
        yield None if result.objective is None else totals


def _plan_changes(results: Sequence[Result]) -> Iterator[PlanChange]:
    for family in _COMPARED:
        totals = list(_totals(results, family))
        if family is RULE:  # a case without the rule has no value for it, which is not 0
            shared = [set(each) for each in totals if each is not None]
            places = [
                place
                for place in next(filter(None, totals), {})
                if all(place in each for each in shared)
            ]
        else:
            places = list(dict.fromkeys(place for each in totals if each for place in each))
        sizes = {}
        for place in places:
            known = [each.get(place, 0.0) for each in totals if each is not None]
            if (spread := max(known) - min(known)) > 1e-6 * max(map(abs, known)):
                sizes[place] = spread
        for place in sorted(sizes, key=lambda place: -sizes[place])[:MOST_CHANGES]:
            unit = next(filter(None, (unit_at(each._data, place) for each in results)), "")
            amounts = tuple(None if each is None else each.get(place, 0.0) for each in totals)
            yield PlanChange(place, unit, amounts)
