"""What commitments cost: the best plan without them, against the best plan with them."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from millplan.common.arrays import Indices
from millplan.common.wording import format_number
from millplan.data.snapshot import Snapshot
from millplan.explain.phrases import money
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.commitments import commitment_rows
from millplan.lp.objectives import sign_of, to_maximise
from millplan.results.result import Result
from millplan.schema.families import PROFIT

SAME = 1e-9
"""Two objectives that differ by less than this part count as equal."""


@dataclass(frozen=True)
class CommitmentCost:
    """The objective with the commitments and `without` them. None is no plan, or no best one."""

    text: str
    measure: str
    objective: float | None
    without: float | None
    cost: float | None  # how much worse the objective is for them
    proven: bool  # whether both plans are proven optimal

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


class Released(NamedTuple):
    """The best plan once some commitments are released."""

    status: str
    objective: float | None
    profit: float | None
    gain: float | None  # over the plan with them, in the objective. Infinite if it is unbounded.


def released(model: Model, result: Result, rows: Indices, reoptimiser: Reoptimiser) -> Released:
    """The commitments' rows are lifted and not left out, so that the plan's basis still fits."""
    free = replace(model, program=model.program.with_rows_lifted(rows))
    solution = reoptimiser.optimise(free).solution
    if solution.point is None:
        gain = math.inf if solution.status == "unbounded" else None
        return Released(solution.status, None, None, gain)
    sign, status = sign_of(model.measure), solution.status
    best = sign * solution.point.objective + 0.0
    profit = float((to_maximise(free, PROFIT.name) * solution.point.x).sum())
    if result.objective is None:
        return Released(status, best, profit, None)
    gain = sign * (best - result.objective)
    if gain < -SAME * abs(
        best
    ):  # a search that stopped early: the committed plan is open to it too
        return Released(status, result.objective, result.measures[PROFIT.name], 0.0)
    return Released(status, best, profit, gain if gain > SAME * abs(best) else 0.0)


def commitment_cost(model: Model, result: Result, reoptimiser: Reoptimiser) -> CommitmentCost:
    free = released(model, result, commitment_rows(model), reoptimiser)
    proven = "stopped" not in (result.status, free.status)
    text = _in_words(model.data, result, free)
    if not proven:
        text += " This rests on a plan that is not proven optimal, so it may be off by its gap."
    cost = None if free.gain == math.inf else free.gain
    return CommitmentCost(text, model.measure, result.objective, free.objective, cost, proven)


def _in_words(data: Snapshot, result: Result, free: Released) -> str:
    measure = result.measure
    name = measure + (" in present value" if result.present_value else "")

    def amount(value: float) -> str:
        return money(data, value) if result._outcome.in_money else format_number(value)

    if free.status == "unbounded":
        return f"Without the commitments, nothing would limit the {measure}."
    if free.objective is None or free.profit is None:
        return "There is no plan, with the commitments or without them."
    if result.objective is None or free.gain is None:
        return (
            f"With the commitments the plan is {result.status}. Without them, the {name} would be "
            f"{amount(free.objective)}."
        )
    if free.gain:
        text = (
            f"The commitments cost {amount(free.gain)}: the {name} is {amount(result.objective)} "
            f"with them, and would be {amount(free.objective)} without."
        )
    else:
        text = (
            f"The commitments cost nothing: the {name} is {amount(result.objective)} with them or "
            "without."
        )
    if measure != PROFIT.name:
        text += (
            f" The profit is {money(data, result.measures[PROFIT.name])}, and would be "
            f"{money(data, free.profit)}."
        )
    return text
