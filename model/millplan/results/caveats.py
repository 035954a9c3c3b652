"""What must be said wherever a result's numbers are shown."""

from millplan.common.wording import format_number
from millplan.results.outcome import Outcome
from millplan.results.steadiness import Steadiness


def is_present_value(outcome: Outcome) -> bool:
    """Whether the objective, and so every marginal value, is discounted money."""
    return outcome.discounted and outcome.in_money and bool((outcome.discount_factors != 1).any())


def caveats(outcome: Outcome) -> list[str]:
    """That a plan is not proven optimal comes first."""
    said = []
    if outcome.status == "stopped" and outcome.gap:
        better = f"a plan up to {format_number(100 * outcome.gap, 2)}% better may exist"
        said.append(f"NOT PROVEN OPTIMAL: {better}. {outcome.reason}")
    elif outcome.status == "stopped":
        said.append(f"NOT PROVEN OPTIMAL. {outcome.reason}")
    if outcome.steadiness:
        said += Steadiness(**outcome.steadiness).caveats
    if outcome.gap is not None:
        said.append("Marginal values hold with the whole-number choices fixed.")
    if outcome.measure != "profit":
        savings = " (savings)" if outcome.measure == "cost" else ""
        said.append(f"Marginal values are gains in {outcome.measure}{savings}.")
    if is_present_value(outcome):
        said.append("Marginal values are in present value, unless a table says otherwise.")
    return said
