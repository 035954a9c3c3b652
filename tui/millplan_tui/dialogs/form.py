"""Asking for several values at once."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar, NamedTuple

from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup
from textual.widget import Widget
from textual.widgets import Input, Static

from millplan import PlanError
from millplan_tui.dialogs.dialog import Answer, Dialog, plain
from millplan_tui.styles import ACCENT, FAINT
from millplan_tui.widgets.line_input import LineInput


class Question(NamedTuple):
    """One line of a form. `explain` is given the text so far, and says how it will be read."""

    name: str
    label: str
    explain: Callable[[str], str]
    text: str = ""  # filled in at first


class Form(Dialog):
    """A labelled input for each question. Enter, on any of them, submits all the texts by name."""

    AUTO_FOCUS = "LineInput"
    DEFAULT_CSS = """
    Form LineInput { width: 1fr; }
    Form #note { height: 4; padding-top: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,shift+tab", "step(-1)"),
        Binding("down,tab", "step(1)"),
    ]
    keys: Sequence[tuple[str, str]] = (("tab ↑ ↓", "next"), ("enter", "add it"), ("esc", "cancel"))

    def __init__(
        self,
        heading: str,
        questions: Sequence[Question],
        submit: Callable[[dict[str, str]], object],
    ) -> None:
        super().__init__(heading)
        self._questions, self._submit = questions, submit
        self._at = 0

    def compose_body(self) -> Sequence[Widget]:
        self._inputs = [LineInput(each.text) for each in self._questions]
        self._labels = [Static(plain(each.label)) for each in self._questions]
        width = max(14, *(len(each.label) for each in self._questions)) + 2
        for label in self._labels:
            label.styles.width = width
        return *map(HorizontalGroup, self._labels, self._inputs), Static(id="note")

    def on_mount(self) -> None:
        self._go(0)

    def on_input_changed(self) -> None:
        self._explain()

    def on_input_submitted(self, _: Input.Submitted) -> None:
        self.answer(partial(self._submit, self._texts))

    @property
    def _texts(self) -> dict[str, str]:
        pairs = zip(self._questions, self._inputs, strict=True)
        return {each.name: typed.value for each, typed in pairs}

    def action_step(self, step: int) -> None:
        self._go((self._at + step) % len(self._inputs))

    def refuse(self, error: PlanError) -> None:
        """Also goes to the line that is at fault."""
        names, problem = [each.name for each in self._questions], error.problems[0]
        if problem.field in names:
            self._go(names.index(problem.field))
        self.query_one("#note", Static).update("", layout=False)  # it may say the same
        super().refuse(error)

    def _go(self, number: int) -> None:
        for line, style in ((self._at, ""), (number, ACCENT)):
            self._labels[line].update(plain(self._questions[line].label, style), layout=False)
        self._at = number
        self.set_focus(self._inputs[number], scroll_visible=False)
        self._inputs[number].select_all()
        self._explain()

    def _explain(self) -> None:
        text = self._questions[self._at].explain(self._inputs[self._at].value)
        self.query_one("#note", Static).update(plain(text, FAINT), layout=False)


class StepForm(Form):
    """A form for one of several records in a step. `submit` is also told if it is the last.

    If nothing has been typed, there is no record, and `skip` is called instead.
    """

    BINDINGS: ClassVar[list[BindingType]] = [Binding("pagedown", "submit_last", priority=True)]
    keys = (
        ("tab ↑ ↓", "next line"),
        ("enter", "add it"),
        ("pgdn", "add it, next step"),
        ("esc", "leave"),
    )

    def __init__(
        self,
        heading: str,
        questions: Sequence[Question],
        submit: Callable[[dict[str, str], bool], object],
        skip: Answer,
    ) -> None:
        def submit_or_skip(texts: dict[str, str], is_last: bool = False) -> object:
            untouched = all(texts[each.name].strip() in ("", each.text) for each in questions)
            return skip() if untouched else submit(texts, is_last)

        super().__init__(heading, questions, submit_or_skip)
        self._submit_last = partial(submit_or_skip, is_last=True)

    def action_submit_last(self) -> None:
        self.answer(partial(self._submit_last, self._texts))
