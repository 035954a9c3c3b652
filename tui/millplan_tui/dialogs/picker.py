"""Choosing from a list that narrows as one types."""

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Input, OptionList
from textual.widgets.option_list import Option

from millplan_tui.dialogs.dialog import WIDTH, Answer
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.styles import FAINT
from millplan_tui.text import fit

MOST_SHOWN = 200  # OptionList measures every option, and a large plant has thousands


class Choice(NamedTuple):
    label: str
    pick: Answer
    note: str = ""

    def has_words(self, text: str) -> bool:
        return all(word in self.label.casefold() for word in text.casefold().split())


class Picker(Prompt):
    """An input above a list of choices. `typed` gives those that are made from the text itself.

    `done` comes first until something is typed. It ends a run of choices.
    """

    DEFAULT_CSS = """
    Picker OptionList {
        scrollbar-size-vertical: 0;
        background: ansi_default;
        color: ansi_default;
        & > .option-list--option-highlighted, & > .option-list--option-disabled {
            background: ansi_default;
            color: ansi_default;
        }
        & > .option-list--option-highlighted { text-style: reverse; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,shift+tab", "step(-1)"),
        Binding("down,tab", "step(1)"),
        Binding("pageup", "step(-10)", priority=True),
        Binding("pagedown", "step(10)", priority=True),
    ]
    keys = (("type", "to narrow"), ("↑ ↓", "choose"), ("enter", "ok"), ("esc", "cancel"))

    def __init__(
        self,
        heading: str,
        choices: Sequence[Choice],
        typed: Callable[[str], Sequence[Choice]] | None = None,
        note: str = "",
        typed_first: bool = False,
        suggested: int = 0,
        done: Choice | None = None,
    ) -> None:
        super().__init__(heading, str, note=note)
        self._choices, self._typed, self._typed_first = choices, typed, typed_first
        self._suggested, self._done = suggested, done
        self._shown: list[Choice] = []
        self._at = 0

    def compose_body(self) -> Sequence[Widget]:
        options = OptionList(markup=False, compact=True)
        options.can_focus = False  # typing always goes to the input
        options.styles.max_height = self._most_lines()
        return *super().compose_body(), options

    def _most_lines(self) -> int:
        """In cells, as the box would not count a limit in vh when it works out its own height."""
        return self.app.size.height * 55 // 100

    def on_resize(self) -> None:
        self.query_one(OptionList).styles.max_height = self._most_lines()

    def on_mount(self) -> None:
        self._narrow("")
        self.action_step(self._suggested)

    def on_input_changed(self, event: Input.Changed) -> None:  # type: ignore[override]
        self._narrow(event.value.strip())

    def _narrow(self, text: str) -> None:
        wanted = text.casefold()
        found = [each for each in self._choices if each.has_words(text)]
        if wanted:
            found.sort(
                key=lambda each: (
                    each.label.casefold() != wanted,
                    not each.label.casefold().startswith(wanted),
                )
            )
        elif self._done:
            found.insert(0, self._done)
        exact = found and found[0].label.casefold() == wanted
        own = list(self._typed(text)) if self._typed and text and not exact else []
        found, hidden = found[:MOST_SHOWN], len(found) - MOST_SHOWN
        self._shown, self._at = own + found if self._typed_first else found + own, 0

        options = [Option(self._line(number)) for number in range(len(self._shown))]
        if hidden > 0 or not options:
            rest = f"and {hidden:,} more: type to narrow" if options else "Nothing matches."
            options.append(Option(Text(f"  {rest}", FAINT), disabled=True))
        self.query_one(OptionList).set_options(options).highlighted = 0 if self._shown else None

    def _line(self, number: int) -> Text:
        label, _, note = self._shown[number]
        note = fit(note, min(cell_len(note), max(12, WIDTH - 4 - cell_len(label))))
        pointer = "›" if number == self._at else " "
        label = fit(f"{pointer} {label}", WIDTH - cell_len(note) - 1)
        return Text.assemble(label, " ", (note, "" if number == self._at else FAINT))

    def action_step(self, step: int) -> None:
        if self._shown:
            options = self.query_one(OptionList)
            was, self._at = self._at, max(0, min(self._at + step, len(self._shown) - 1))
            for number in {was, self._at}:
                options.replace_option_prompt_at_index(number, self._line(number))
            options.highlighted = self._at

    def submit(self, text: str) -> None:
        if self._shown:
            self.answer(self._shown[self._at].pick)


class StartPicker(Picker):
    """The first choice of a plan. Nothing is behind it, so q and Ctrl+C leave the app."""

    DEFAULT_CSS = "StartPicker > #box { margin-top: 5; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "app.quit", priority=True)]

    def on_input_changed(self, event: Input.Changed) -> None:  # type: ignore[override]
        if event.value == "q":
            self.app.exit()
