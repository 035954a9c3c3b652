"""Whether what a case earns justifies what it costs."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

from millplan.api.plan import Plan
from millplan.common.wording import format_number, listed
from millplan.data.case_tree import CaseTree
from millplan.edits.case_tree_draft import CaseTreeDraft
from millplan.results.result import Result
from millplan.schema.families import INVESTING, PROFIT
from millplan.schema.problems import DataError, errors_in
from millplan.studies.compare import solved_cases
from millplan.studies.finance import payback, rates_of_return
from millplan.studies.running import RunOptions, runner_for


@dataclass(frozen=True)
class Appraisal:
    """The NPV, IRR and payback of one case against another.

    Cash flows are the case's less the other's, outlays included. Rates are for one period.
    `payback` is the period in which the outlay has been earned back for good.
    """

    case: str
    against: str
    status: str
    notes: tuple[str, ...]
    interest_rate: float | None = None
    npv: float | None = None
    irr: float | None = None
    payback: str | None = None
    payback_periods: float | None = None
    outlay_now: float = 0.0
    periods: tuple[dict[str, Any], ...] = ()  # time, gain, outlay, cash_flow, present_value

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


def appraise(
    plan: Plan,
    case: str,
    against: str = "base",
    *,
    outlays: Iterable[tuple[float | str, str | None]] | None = None,
    **options: Unpack[RunOptions],
) -> Appraisal:
    """`outlays` replace those kept with the case; with a read-only plan, for this call alone."""
    tree = plan._session.case_tree()
    pair = tree.named(case), tree.named(against)
    case, against = map(tree.name, pair)
    if case == against:
        raise DataError(f"{case} cannot be appraised against itself. Name another case.")
    with runner_for(options) as runner:
        if outlays is not None:
            draft = CaseTreeDraft(tree, 0)
            draft.set_outlays(pair[0], outlays := list(outlays))
            tree = draft.case_tree
            if not plan.read_only:
                plan.cases.set_outlays(case, outlays)
        # What either case gives up for a steady plan is no part of the investment's worth.
        solved = zip(solved_cases(plan, tree, [case, against], runner), pair, strict=True)
        mine, theirs = (plan._solving.best(each, runner.control, at) for each, at in solved)
    for name, result in ((case, mine), (against, theirs)):
        if result.objective is None:
            why = [str(each) for each in errors_in(result.problems)[:5]]
            note = f"{name} has no plan to appraise: it is {result.status}."
            return Appraisal(case, against, result.status, (note, *why))
    if mine._data.times != theirs._data.times and mine.times != theirs.times:
        raise DataError(
            f"{case} and {against} have different periods, so their cash flows cannot be compared."
        )

    rate = float(theirs._data.setting("interest_rate"))
    paid = _outlays(tree, pair[0])
    for when, amount in _outlays(tree, pair[1]).items():
        paid[when] -= amount
    periods: list[dict[str, Any]] = []
    for index, (time, gain) in enumerate(zip(mine.times, _gains(mine, theirs), strict=True)):
        flow, outlay = gain - paid[index], float(paid[index])
        period = {"time": time, "gain": gain, "outlay": outlay, "cash_flow": flow}
        periods.append(period | {"present_value": flow * theirs.discount_factors[index]})
    flows: list[float] = [-float(paid[None]), *(each["cash_flow"] for each in periods)]
    rates, back = rates_of_return(flows), payback(flows)
    notes = _notes(flows, rates, back, rate)
    if mine._data.setting("interest_rate") != rate:
        notes.append(f"The two cases have different interest rates. That of {against} is used.")
    if any(paid.values()) and _spent_on_projects(mine) != _spent_on_projects(theirs):
        notes.append(
            "The gains are already less what projects cost. Do not repeat that as an outlay."
        )
    proven = mine.status == theirs.status == "optimal"
    if not proven:
        notes.append("A plan is not proven optimal, so the gain may be off by its gap.")
    return Appraisal(
        case,
        against,
        "optimal" if proven else "stopped",
        tuple(notes),
        rate,
        npv=flows[0] + math.fsum(each["present_value"] for each in periods),
        irr=rates[0] if len(rates) == 1 else None,
        payback=None if back is None else mine.times[max(1, math.ceil(back - 1e-9)) - 1],
        payback_periods=back,
        outlay_now=-flows[0] + 0.0,
        periods=tuple(periods),
    )


def _outlays(tree: CaseTree, case: int) -> defaultdict[int | None, float]:
    """By the period's number. A case rests on its parents, so it bears their outlays too."""
    data, totals = tree.data(case), defaultdict[int | None, float](float)
    for each in tree.lineage(case):
        for time, amount in tree.outlays(each).items():
            if time and time not in data.times:
                raise DataError(
                    f"An outlay of {tree.name(each)} falls in a period that "
                    f"{tree.name(case)} lacks. Move it."
                )
            totals[data.times.index(time) if time else None] += amount
    return totals


def _spent_on_projects(result: Result) -> float:
    assert result.summary
    return float(result.summary["nominal"].get(INVESTING.name, 0.0))


def _gains(mine: Result, theirs: Result) -> list[float]:
    assert mine.summary and theirs.summary
    gains = []
    for own, other in zip(mine.summary["periods"], theirs.summary["periods"], strict=True):
        gain = own["nominal"][PROFIT.name] - other["nominal"][PROFIT.name]
        noise = 1e-10 * max(map(abs, other["nominal"].values()))
        gains.append(gain if abs(gain) > noise else 0.0)
    return gains


def _notes(flows: list[float], rates: list[float], back: float | None, rate: float) -> list[str]:
    notes = []
    if rate == 0:
        notes.append("The interest rate is 0, so the NPV is the plain sum of the cash flows.")
    if len(rates) > 1:
        each = listed([f"{format_number(100 * each, 4)}%" for each in rates])
        notes.append(f"The IRR is not unique: the NPV is 0 at {each}. Go by the NPV.")
    elif not rates:
        one_sign = min(flows) >= 0 or max(flows) <= 0
        why = "the cash flows never change sign" if one_sign else "no rate brings the NPV to 0"
        notes.append(f"There is no IRR: {why}.")
    if back is None and math.fsum(flows) < 0:
        notes.append("It does not pay back within the plan's periods.")
    elif back is None:
        notes.append("There is no payback: it is never out of pocket.")
    return notes
