"""The user's choices of what to show."""

from collections.abc import Callable
from dataclasses import dataclass
from dataclasses import field as declared
from pathlib import Path
from typing import Literal, NamedTuple

from millplan import Place

Mode = Literal["Data", "Optimal", "Update"]
FIRST_FIELD = Place("material_times", (), "sell_price")


class HedgeRequest(NamedTuple):
    """A hedge as it was typed. A new `attempt` works out the same one again."""

    weights: tuple[tuple[str, str], ...]
    until: str
    worst: bool = False
    attempt: int = 0


@dataclass
class ViewOptions:
    """A page is built again when these no longer equal those that it was built for."""

    mode: Mode = "Data"
    all_fields: bool = False  # also those that the plan does not use
    idle_rows: bool = False  # also those of a plan table that are all zero
    all_figures: bool = False  # also those that a plan table folds away
    chosen_money: str | None = None
    field: Place = FIRST_FIELD  # the one on the Field tab
    member: tuple[str, int] = ("variables", 0)  # the one on the Coefficients tab
    compared: frozenset[str] = frozenset()  # the cases marked for comparing
    older: tuple[Path, str] | None = None  # the plan file and case to compare with
    hedge: HedgeRequest | None = None
    width: int = 80  # of the terminal, for wrapping sentences
    height: int = 24

    # Changing these builds no page.
    period: str | None = declared(default=None, compare=False)  # follows from page to page
    list_folded: bool = declared(default=False, compare=False)
    big_chart: bool = declared(default=False, compare=False)
    other_chart_kind: bool = declared(default=False, compare=False)
    sought: str = declared(default="", compare=False)
    suggested_hedge: HedgeRequest | None = declared(default=None, compare=False)
    refused_import: tuple[Path, Callable[[], None]] | None = declared(default=None, compare=False)
    left_data_at: Place | None = declared(default=None, compare=False)

    @property
    def shows_data(self) -> bool:
        return self.mode != "Optimal"

    @property
    def shows_results(self) -> bool:
        return self.mode != "Data"
