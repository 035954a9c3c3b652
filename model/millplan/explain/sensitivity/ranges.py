"""The answer to how the objective depends on one number."""

from dataclasses import dataclass
from typing import Any

from millplan.data.snapshot import Snapshot
from millplan.explain.phrases import cell_name, measured
from millplan.schema.problems import Place


@dataclass(frozen=True)
class Range:
    """How the objective varies with one number of the data, by parametric analysis.

    `slope_down` holds from `low` to `value`, and `slope_up` from there to `high`.

    None is no limit for an end, and no plan for a slope or an objective. A `sampled` curve has
    only its points; an `exact` one is straight between them.
    """

    place: Place
    status: str
    value: float | None
    objective: float | None = None
    slope_down: float | None = None
    slope_up: float | None = None
    low: float | None = None
    high: float | None = None
    feasible_from: float | None = None
    feasible_to: float | None = None
    curve: tuple[tuple[float, float | None], ...] = ()
    sampled: bool = False
    exact: bool = False
    text: str = ""

    def to_json(self) -> dict[str, Any]:
        names = {"low": "from", "high": "to"}
        report = {names.get(name, name): value for name, value in vars(self).items()}
        curve = [{"value": value, "objective": objective} for value, objective in self.curve]
        return report | {"place": self.place.to_json(), "curve": curve}


def opening_words(data: Snapshot, found: Range) -> str:
    """As in "cap_max of Mill in Jan is 40 h."."""
    shown = "unlimited" if found.value is None else measured(data, found.place, found.value)
    return f"{cell_name(found.place)} is {shown}."
