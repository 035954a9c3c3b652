"""What a hedge finds, in figures and in a planner's words."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from millplan.common.wording import format_number, listed
from millplan.lp.objectives import sign_of
from millplan.results.explanation import Explanation
from millplan.schema.problems import DataError, Place

SAME = 1e-7
"""The part by which two objectives may differ and be called the same."""
STALE = "The hedge is stale: one of its cases has changed since. Hedge again."


class HedgedCase(NamedTuple):
    """One future's objective: after the hedge, if it were known, and after the first case's plan.

    None is no figure. `fails` says that it has no plan at all after the first case's.
    """

    case: str
    probability: float
    objective: float | None
    foresight: float | None
    unhedged: float | None
    fails: bool = False


class Decision(NamedTuple):
    """A shared decision. `unhedged` is its value in the first case's own plan, if that has one."""

    place: Place
    label: str
    unit: str
    value: float
    unhedged: float | None
    differs: bool


@dataclass(frozen=True, eq=False)
class Hedge:
    """The decisions up to `until` that do best across weighted cases. `millplan.hedge` gives it.

    `objective`, `foresight` and `unhedged` are expected values, or with `worst` the worst case's.
    `decisions` leaves out those that are 0 with and without the hedge.
    """

    status: str
    measure: str
    start: str  # the first shared period
    until: str
    worst: bool
    cases: tuple[HedgedCase, ...]
    _is_current: Callable[[], bool] = field(repr=False)
    objective: float | None = None
    expected: float | None = None
    foresight: float | None = None
    unhedged: float | None = None
    present_value: bool = False
    gap: float | None = None
    reason: str = ""
    decisions: tuple[Decision, ...] = field(default=(), repr=False)
    results: dict[str, list[dict[str, Any]]] | None = field(default=None, repr=False)
    explanation: Explanation | None = None
    _commit: Callable[[], int] | None = field(default=None, repr=False)

    @property
    def stale(self) -> bool:
        """Whether any of its cases has changed since."""
        return not self._is_current()

    def commit(self) -> int:
        """Makes all its decisions commitments, zeros too, as one edit. It refuses if it is stale.

        They go into the nearest case that all its cases come from. It returns their number, or 0
        if they were all committed already.
        """
        if self._commit is None:
            raise DataError(f"There is no hedge to commit to: it is {self.status}.")
        return self._commit()

    @property
    def objective_name(self) -> str:
        return f"discounted {self.measure}" if self.present_value else self.measure

    def format(self, value: float) -> str:
        """A value of the objective, or a difference between two."""
        if self.measure == "utilization":
            return f"{100 * value:.2f}%"
        if self.measure == "production":
            return format_number(value, 9)
        decimals = 2 if abs(self.objective or 0) < 1e5 or 0 < abs(value) < 10 else 0
        return f"{round(value, decimals) + 0.0:,.{decimals}f}"

    @property
    def summary(self) -> list[str]:
        """What it earns, what it gains and what a forecast is worth; or why there is no hedge."""
        if self.objective is None:
            if self.explanation:
                return self.explanation.text.splitlines()
            return [f"There is no hedge: it is {self.status}. {self.reason}".strip()]
        said = [self._earns(self.objective), self._gains(self.objective)]
        if self.foresight is not None:
            worth = self._lead(self.foresight, self.objective)
            bound = "at most" if self.status == "optimal" else "about"
            amount = f"{bound} {self.format(worth)}" if worth > 0 else "nothing"
            where = " in the worst case" if self.worst else ""
            said.append(f"A perfect forecast would be worth {amount}{where}.")
        if self.status == "stopped":
            gap = format_number(100 * (self.gap or 0), 2)
            better = f": a hedge up to {gap}% better may exist" if self.gap else ""
            said.insert(0, f"NOT PROVEN OPTIMAL{better}. {self.reason}")
        return [each for each in said if each]

    def _lead(self, value: float, other: float) -> float:
        lead = sign_of(self.measure) * (value - other)
        return lead if abs(lead) > SAME * max(abs(value), abs(other)) else 0.0

    def _earns(self, objective: float) -> str:
        begins = f"With these decisions up to {self.until}, {self.objective_name} is"
        expected = f"{self.format(self.expected or 0.0)} on average"
        if self.worst:
            return f"{begins} {self.format(objective)} at worst, and {expected}."
        return f"{begins} {expected}."

    def _gains(self, objective: float) -> str:
        planning = f"planning for {self.cases[0].case} alone"
        if failing := [each.case for each in self.cases if each.fails]:
            return f"After {planning}, no plan would keep the limits in {listed(failing)}."
        if self.unhedged is None:
            return ""
        gain, where = self._lead(objective, self.unhedged), " at worst" if self.worst else ""
        if gain > 0:
            return f"That is {self.format(gain)} better{where} than {planning}."
        return f"That is no better{where} than {planning}."

    def to_json(self) -> dict[str, Any]:
        figures = "status", "objective", "foresight", "unhedged", "expected", "measure", "until"
        return {
            **{name: getattr(self, name) for name in (*figures, "worst", "present_value", "gap")},
            "reason": self.reason or None,
            "text": "\n".join(self.summary),
            "cases": [each._asdict() for each in self.cases],
            "decisions": [
                each.place.to_json() | {"value": each.value, "unhedged": each.unhedged}
                for each in self.decisions
            ],
            "results": self.results,
        } | ({"explanation": self.explanation.to_json()} if self.explanation else {})
