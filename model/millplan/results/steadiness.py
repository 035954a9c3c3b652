"""How near a plan is to the accepted one, and what it gave up for that."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from millplan.common.wording import format_number, listed


@dataclass(frozen=True)
class Steadiness:
    """What came of preferring a steady plan. With no accepted plan, `change` is None."""

    share: float  # of each objective that might be given up
    objective: float
    best: float  # the objective of the best plan
    given_up: Mapping[str, float]  # of each objective that falls short of its best
    change: float | None  # as a share of all that the accepted plan does
    decisions: int | None  # how many differ from it, each period's counted apart
    reason: str | None = None  # why a steadier plan may exist

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def text(self) -> str:
        if self.change is None:
            return "Of the best plans, this has the least stock." * (not self.reason)
        if not self.decisions:
            return "It is the same as the accepted plan."
        decisions = "1 decision" if self.decisions == 1 else f"{self.decisions:,} decisions"
        return (
            f"It differs from the accepted plan by {format_number(100 * self.change, 2)}%, "
            f"in {decisions}."
        )

    @property
    def caveats(self) -> list[str]:
        said = []
        if self.given_up:
            amounts = [f"{format_number(lost)} in {name}" for name, lost in self.given_up.items()]
            said.append(
                f"It gives up {listed(amounts)} to stay near the accepted plan. Marginal values "
                "are those of the best plan, which gives up nothing."
            )
        if self.reason:
            other = "has less stock" if self.change is None else "is nearer to the accepted one"
            said.append(f"A plan that {other} may exist. {self.reason}")
        return said
