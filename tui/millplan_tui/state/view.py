"""What a page is built from."""

from typing import Final

from millplan import RESULT_TABLES, TABLES, Data, Place, Plan, Result
from millplan_tui.state.answers import Answers
from millplan_tui.state.money import Money
from millplan_tui.state.plan_state import PlanState
from millplan_tui.state.plan_tables import BEING_SOLVED, PlanTables
from millplan_tui.state.view_options import ViewOptions


class View:
    """A plan as the user has chosen to see it. It keeps nothing itself, and asks the owners."""

    def __init__(
        self, state: PlanState, options: ViewOptions, answers: Answers, tables: PlanTables
    ) -> None:
        self.state: Final = state
        self.options: Final = options
        self.answers: Final = answers
        self.tables: Final = tables

    @property
    def plan(self) -> Plan:
        return self.state.plan

    @property
    def data(self) -> Data:
        return self.state.reading.data

    @property
    def result(self) -> Result | None:
        return self.state.reading.result

    @property
    def stale(self) -> bool:
        return self.state.reading.stale

    @property
    def money(self) -> Money:
        return Money(self.result, self.options.chosen_money)

    @property
    def has_cases(self) -> bool:
        """Whether there is any besides base."""
        return len(self.state.cases) > 1

    def unless_solving(self, advice: str) -> str:
        """The advice to press s, which would mislead while a solve is under way."""
        return BEING_SOLVED if self.tables.awaits_solve else advice

    def has_use_for(self, place: Place) -> bool:
        """Whether a field is on show, and its table too."""
        if place.table in TABLES:
            has_table = not TABLES[place.table].advanced or self.data.uses(place.table)
        else:
            is_usual = not RESULT_TABLES[place.table].advanced
            has_table = is_usual or bool(self.result and self.result.table(place.table))
        return (self.options.all_fields or has_table) and self.shows_field(place)

    def shows_field(self, place: Place) -> bool:
        """What few plants need is shown where the plan uses it, or when it is asked for."""
        if self.options.all_fields or place.field is None or not self.data.field(place).advanced:
            return True
        searching = (
            place.table == "settings" and self.result is not None and self.result.gap is not None
        )
        return searching or self.data.uses(place.table, place.field)
