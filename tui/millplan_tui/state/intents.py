"""What Enter does on a cell that is a button. A page names it, and an action carries it out."""

from typing import NamedTuple

from millplan import Repair


class SwitchCase(NamedTuple):
    name: str


class ApplyRepair(NamedTuple):
    repair: Repair


class ListCoefficients(NamedTuple):
    side: str  # "variables" or "constraints"
    number: int


class OpenTab(NamedTuple):
    screen: str
    tab: str
    record: tuple[str, ...] = ()
    time: str | None = None  # None keeps the period


class ShowText(NamedTuple):
    title: str
    text: str


class SearchOn(NamedTuple):
    """Look for the cause of an infeasible plan again, with no time limit."""

    job: str


Intent = SwitchCase | ApplyRepair | ListCoefficients | OpenTab | ShowText | SearchOn
