"""Leads through a new plan's materials, facilities and activities, one form after another."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from millplan import Place
from millplan_tui.actions.new_record import UNITS, NewRecord
from millplan_tui.actions.session import Session
from millplan_tui.actions.solving import SAVED
from millplan_tui.dialogs.form import StepForm


class Step(NamedTuple):
    """One kind of record to ask for."""

    heading: str
    screen: str
    place: Place
    advice: str
    fields: tuple[str, ...] | None = None  # by default, those that most such records need


def _steps(session: Session) -> Iterator[Step]:
    """Lazily, as the facilities are not known until their step is over."""
    materials = "Materials", Place("materials")
    yield Step(
        "What you buy",
        *materials,
        "A raw material. If you sell it too, give it that price later.",
        (UNITS, "buy_price", "initial_inventory"),
    )
    yield Step(
        "What you make for your own use",
        *materials,
        "An intermediate product, which you neither buy nor sell.",
        (UNITS, "initial_inventory"),
    )
    yield Step(
        "What you sell",
        *materials,
        "A product or a by-product.",
        (UNITS, "sell_price", "sell_max", "inv_cost", "initial_inventory"),
    )
    yield Step(
        "Your facilities",
        "Facilities",
        Place("facilities"),
        "A machine, line or vessel in which something is made.",
    )
    for key in session.data.keys("facilities"):
        advice = "An activity: one way of running it, with its own recipe."
        yield Step(f"What {key[0]} does", "Activities", Place("activities", key), advice)


class NewPlantGuide:
    """Each record is saved as it is added, so Escape may end the guide at any point."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._steps = _steps(session)

    def next_step(self) -> None:
        if step := next(self._steps, None):
            self._session.nav.show(step.screen)
            self._ask(step)
        else:
            self._say("That is the plant. Press s to solve it, or a to add more.")

    def _ask(self, step: Step, units: str = "") -> None:
        record = NewRecord(self._session, step.place, step.fields)
        advice = f"{step.advice} With nothing typed, Enter goes on to the next step."

        def submit(texts: Mapping[str, str], is_last: bool) -> None:
            if not record.add(texts):
                return
            if is_last:
                self.next_step()
            else:
                self._ask(step, texts.get(UNITS, "").strip())

        form = StepForm(step.heading, record.questions(advice, units), submit, self.next_step)
        self._session.ui.ask(form)
        self._say("It is all saved as you go. After Esc, a adds more on each screen.")

    def _say(self, text: str) -> None:
        """After what the last record's saving has said."""
        said, style = self._session.ui.status.message or ("", "")
        self._session.say(f"{said.removesuffix(SAVED)} {text}".strip(), style)
