"""A solve's outcome in words, for the app and the command line alike."""

from millplan import Result, format_number
from millplan_tui.text import money

OBJECTIVES = {
    "profit": "the most revenue less costs",
    "cost": "the least total cost",
    "revenue": "the most revenue",
    "production": "the most units sold",
    "utilization": "the fullest use of the capacity on hand",
}
_STARTS = {
    "patched": "LP patched, re-solved",
    "warm": "LP regenerated, solved from the last basis",
    "cold": "LP generated, solved from nothing",
}
_VERDICTS = {
    "infeasible": "No plan can keep all the limits.",
    "unbounded": "The plan can gain without end.",
    "invalid": "The data has errors, so nothing was solved.",
}


def is_in_money(result: Result) -> bool:
    return result.measure in ("profit", "cost", "revenue")


def objective_name(result: Result) -> str:
    is_discounted = result.discounted and is_in_money(result)
    return f"discounted {result.measure}" if is_discounted else result.measure


def measured(name: str, value: float, decimals: int | None = None) -> str:
    """The value of an objective."""
    if name == "utilization":
        return f"{100 * value:.2f}%"
    return format_number(value, 9) if name == "production" else money(value, decimals)


def gives_up(result: Result) -> bool:
    """Whether the plan is worse than the best, to stay near the accepted one."""
    return bool(result.steadiness and result.steadiness.given_up)


def status_words(result: Result) -> str:
    if result.status == "optimal" and gives_up(result):
        return "steady"
    if result.status != "stopped" or result.objective is None:
        return result.status
    if not result.gap:
        return "not proven optimal"
    return f"not proven optimal, gap {format_number(100 * (result.gap or 0), 2)}%"


def gains(result: Result) -> str:
    """What one more unit of a bottleneck does. Less cost is a saving."""
    return "saves" if result.measure == "cost" else "earns"


def no_bottlenecks(result: Result) -> str:
    if result.gap is None:
        return "No maximum holds the plan back."
    return "None shows with the whole-number choices fixed. A tornado tries the capacities."


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def how_solved(result: Result, size: bool = True) -> str:
    counts = " ({variables:,} variables, {constraints:,} constraints)".format(**result.size)
    return (
        f"{_STARTS[result.start]} in {duration(result.seconds['total'])}{counts if size else ''}."
    )


def verdict(result: Result) -> str:
    """Why there is no plan."""
    if result.explanation:
        return result.explanation.text
    return _VERDICTS.get(result.status) or f"The solve stopped with no plan. {result.reason}"
