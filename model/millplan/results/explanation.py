"""Why there is no plan, in the planner's names, periods and units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from millplan.schema.fields import Value
from millplan.schema.problems import Place


class Finding(NamedTuple):
    """A limit in a conflict, a step of a route, or a limit to fill in."""

    place: Place
    value: float | None
    text: str

    def to_json(self) -> dict[str, Any]:
        return self.place.to_json() | {"value": self.value, "text": self.text}


@dataclass(frozen=True)
class Conflict:
    """Limits that cannot hold together. If `minimal`, an IIS: without any one, they can."""

    text: str
    limits: tuple[Finding, ...]
    minimal: bool


@dataclass(frozen=True)
class Repair:
    """New values that together make the plan feasible. Each can be given to `Edit.put`.

    None releases a commitment, or clears a cell that names an activity.
    """

    text: str
    changes: Mapping[Place, float | None]
    before: Mapping[Place, Value]

    def to_json(self) -> dict[str, Any]:
        changes = []
        for place, new in self.changes.items():
            old = self.before[place]
            amount = abs(new - old) if new is not None and isinstance(old, float) else None
            changes.append(place.to_json() | {"from": old, "to": new, "amount": amount})
        return {"text": self.text, "changes": changes}


@dataclass(frozen=True)
class Explanation:
    """Why a plan is infeasible (conflicts and repairs) or unbounded (a route)."""

    headline: str
    conflicts: tuple[Conflict, ...] = ()
    repairs: tuple[Repair, ...] = ()
    route: tuple[Finding, ...] = ()
    gain: float | None = None  # of going once along the route
    missing: tuple[Finding, ...] = ()  # the limits of which one would close the route
    notes: tuple[Finding | str, ...] = ()
    complete: bool = True  # if not, the search was stopped

    @property
    def text(self) -> str:
        lines = [self.headline]
        lines += [f"  {each.text}" for each in self.conflicts]
        lines += [f"  {number}. {step.text}" for number, step in enumerate(self.route, 1)]
        for title, listed in (
            ("Any one of these makes the plan feasible:", self.repairs),
            ("Fill in one of these:", self.missing),
        ):
            lines += [title, *(f"  {each.text}" for each in listed)] if listed else []
        lines += [each if isinstance(each, str) else each.text for each in self.notes]
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        limits = [
            limit.to_json() | {"conflict": number}
            for number, conflict in enumerate(self.conflicts)
            for limit in conflict.limits
        ]
        return {
            "text": self.text,
            "limits": limits or [each.to_json() for each in self.missing],
            "repairs": [each.to_json() for each in self.repairs],
            "conflicts": [{"text": each.text, "minimal": each.minimal} for each in self.conflicts],
            "route": [each.to_json() for each in self.route],
            "gain": self.gain,
            "complete": self.complete,
        }
