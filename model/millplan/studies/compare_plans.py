"""Two plans side by side, such as last month's and this month's, matched by names."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np

from millplan.api.plan import Plan
from millplan.common.wording import listed, spans
from millplan.data.case_tree import BASE_NAME
from millplan.data.commitments import committed_in
from millplan.data.naming import time_names
from millplan.data.snapshot import Snapshot
from millplan.edits.draft import Draft
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.result import Result
from millplan.schema.tables import OPENING_COST, SETTINGS
from millplan.schema.values import format_value
from millplan.studies.compare import solved_cases
from millplan.studies.comparing.bridge import Bridge, bridges_json, profit_bridge
from millplan.studies.comparing.data_changes import data_changes
from millplan.studies.comparing.matching import Matching, Unmatched
from millplan.studies.comparing.periods import SharedPeriods, shared_periods
from millplan.studies.comparing.plan_changes import PlanPair, plan_changes
from millplan.studies.comparing.value_change import ValueChange
from millplan.studies.rolling.carrying import carry
from millplan.studies.rolling.handover import Handover
from millplan.studies.rolling.horizon import CARRIED, Horizon
from millplan.studies.running import Runner, RunOptions, runner_for

_RATE = SETTINGS.by_name["interest_rate"]


@dataclass(frozen=True)
class PlanComparison:
    """What differs from an old plan to a new one, the largest first, in the `times` they share.

    `only_old` and `only_new` are records and links. Show the `notes` wherever the figures go.
    """

    names: tuple[str, str]
    old: Result
    new: Result
    times: tuple[str, ...]
    data_changes: tuple[ValueChange, ...]
    plan_changes: tuple[ValueChange, ...]
    only_old: tuple[Unmatched, ...]
    only_new: tuple[Unmatched, ...]
    notes: tuple[str, ...]
    _shared: SharedPeriods = field(repr=False)

    @property
    def money(self) -> str:
        """What the new plan was solved in: "nominal" or "discounted"."""
        return "discounted" if self.new.discounted else "nominal"

    def bridge(self, money: str | None = None) -> Bridge | None:
        """From the old profit to the new. Where there is none, the notes say why."""
        return profit_bridge(self.old, self.new, self._shared, money or self.money)

    def explanation(self, money: str | None = None) -> str:
        """How to read the bridge: what money it is in, and what its terms cover."""
        currency = self.new._data.setting("currency")
        text = f"Money is in {currency}, " if currency else "Money is "
        if (money or self.money) == "discounted":
            old, new = (
                f"at {format_value(_RATE, each._data.setting(_RATE.name))} "
                f"to the start of {each.times[0]}"
                for each in (self.old, self.new)
            )
            text += f"discounted {new}."
            if old != new:
                text += f" The old profit is discounted {old}, and Discounting makes up for that."
        else:
            text += "not discounted."
        shared = spans(time_names(self.new._data), self._shared.new)
        return f"{text} The terms are for {shared}. A cost that rises is a step down."

    def to_json(self) -> dict[str, Any]:
        sides = zip(("old", "new"), self.names, (self.old, self.new), strict=True)
        return {
            **{
                side: {"name": name, "status": r.status, "objective": r.objective}
                | {"times": time_names(r._data), "summary": r.summary}
                for side, name, r in sides
            },
            "times": self.times,
            "money": self.money,
            "bridge": bridges_json(self.old, self.new, self._shared),
            "data_changes": [each.to_json() for each in self.data_changes],
            "plan_changes": [each.to_json() for each in self.plan_changes],
            "only_old": [each.to_json() for each in self.only_old],
            "only_new": [each.to_json() for each in self.only_new],
            "notes": self.notes,
        }


def compare_plans(
    old: Plan, new: Plan, *, regenerate: bool = False, **options: Unpack[RunOptions]
) -> PlanComparison:
    """Compares the cases that the two are in, and solves either that has no current result.

    Open `old` with `read_only=True`, so that its file stays as it is.
    """
    names, seen = _names(old, new), old.result
    with runner_for(options) as runner:
        was, now = (_solved(plan, runner, regenerate) for plan in (old, new))
    shared = shared_periods(was._data, now._data)
    matching = Matching(was._data, now._data, shared)
    pair = PlanPair(matching, _plan_of(was), _plan_of(now))
    before, after = _at_first_shared(was, shared.old), _at_first_shared(now, shared.new)
    skipped = () if before and after else {*CARRIED, OPENING_COST.name}
    notes = [
        *_on_results(names, was, now),
        *_on_periods(names, matching),
        *_on_units(names, matching),
        *_on_commitments(names, matching),
    ]
    if skipped and shared.new:
        notes.append(
            f"Nothing was planned for the start of {matching.times[0]}, so opening values and "
            "receipts are not compared."
        )
    if seen is not None and seen.stale and was.objective is not None:
        notes.append(
            f"{names[0]} has been edited since its last solve. This plan is for the edited data."
        )
    return PlanComparison(
        names,
        was,
        now,
        tuple(matching.times),
        tuple(data_changes(pair, before or was._data, after or now._data, skipped)),
        tuple(plan_changes(pair)),
        tuple(matching.only_old()),
        tuple(matching.reversed().only_old()),
        tuple(notes),
        shared,
    )


def _names(old: Plan, new: Plan) -> tuple[str, str]:
    """The files' names, with their folders if that alone tells them apart."""
    paths = [os.path.abspath(plan._source or "the plan") for plan in (old, new)]
    names = [os.path.basename(path) for path in paths]
    if names[0] == names[1] and paths[0] != paths[1]:
        names = [os.path.relpath(path, os.path.commonpath(paths)) for path in paths]
    first, second = (
        name if plan.case == BASE_NAME else f"{name} ({plan.case})"
        for name, plan in zip(names, (old, new), strict=True)
    )
    return first, second


def _solved(plan: Plan, runner: Runner, regenerate: bool) -> Result:
    return solved_cases(plan, plan._session.case_tree(), [plan.case], runner, regenerate)[0]


def _plan_of(result: Result) -> SolvedPlan | None:
    return None if result.objective is None else SolvedPlan(result._data, result._outcome, tuple)


def _at_first_shared(result: Result, shared: list[int]) -> Snapshot | None:
    """The data, with the openings that a roll to the first shared period would give it.

    None if they are not known. All periods stay, so that its arrays are laid out as before.
    """
    data = result._data
    if shared[:1] == [0]:
        return data
    if not shared or result.objective is None:
        return None
    draft, by = Draft(data), shared[0]
    carry(draft, Handover(data, result._outcome, by), Horizon(list(data.times), {}, by, None))
    return draft.data


def _on_results(names: tuple[str, str], old: Result, new: Result) -> Iterator[str]:
    for name, result in zip(names, (old, new), strict=True):
        state = {"invalid": "has errors in its data", "stopped": "was stopped with no plan"}
        if result.objective is None:
            what = state.get(result.status, f"is {result.status}")
            yield f"{name} {what}, so only the data is compared. Solve it to see why."
        elif result.status == "stopped":
            yield f"The plan of {name} is not proven optimal."
        elif result.measure != "profit":
            yield f"{name} is solved for {result.measure}, not for profit."


def _on_periods(names: tuple[str, str], matching: Matching) -> Iterator[str]:
    old, new, shared = time_names(matching.old), time_names(matching.new), matching.periods
    if not shared.new:
        own = [spans(each, range(len(each))) or "none" for each in (old, new)]
        yield (
            f"The plans share no period: {names[0]} has {own[0]}, and {names[1]} has {own[1]}. "
            "So neither their profits nor any figures by period are compared."
        )
    elif shared.namesakes:
        yield (
            f"The new plan's {spans(new, shared.namesakes)} is not the old plan's, since it stands "
            "elsewhere in the order."
        )
    if shared.new and shared.new[0] > 0 and shared.old[0] == 0:
        yield f"{names[1]} begins before {names[0]}. If it is the older plan, swap the two."


def _on_commitments(names: tuple[str, str], matching: Matching) -> Iterator[str]:
    held = np.zeros(len(matching.new.times), bool)
    for each in committed_in(matching.new):
        held |= ~np.isnan(each.values).all(axis=0)
    if periods := [number for number in matching.periods.new if held[number]]:
        yield (
            f"{names[1]} has commitments in {spans(time_names(matching.new), periods)}. Those that "
            f"keep to what {names[0]} planned are not listed as changes."
        )


def _on_units(names: tuple[str, str], matching: Matching) -> Iterator[str]:
    if matching.other_currency:
        old, new = (each.setting("currency") for each in (matching.old, matching.new))
        yield (
            f"{names[0]} is in {old} and {names[1]} in {new}, so profits, prices and costs are "
            "not compared."
        )
    units = matching.other_units.items()
    if which := listed([f"{name} ({old}, now {new})" for (_, name), (old, new) in units]):
        yield f"The units differ for {which}, so figures in those units are not compared."
