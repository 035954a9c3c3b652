"""The lines at the bottom: a message or hint, and the keys."""

from collections.abc import Iterable

from millplan_tui.styles import ACCENT, Part
from millplan_tui.text import wrap
from millplan_tui.widgets.lines import Lines
from millplan_tui.widgets.strips import length, strip

FEWEST_LINES, MOST_LINES = 2, 8
Keys = Iterable[tuple[str, str]]
"""Keys, each with a word for what it does."""


class StatusLines(Lines):
    """A message, or else the hint for the cell under the cursor."""

    @staticmethod
    def height_for(message: Part | None, width: int) -> int:
        """A message takes the room it needs: its cure comes last. A hint never moves the grid."""
        needed = len(wrap(message[0], width - 2)) if message else 0
        return max(FEWEST_LINES, min(needed, MOST_LINES))

    def paint(self, told: Part, width: int, height: int) -> None:
        texts = wrap(told[0], width - 2)
        texts += [""] * (height - len(texts))
        texts[height - 1 :] = [" ".join(texts[height - 1 :])]
        self.show([strip([(f" {text}", told[1])], width) for text in texts])


class KeyFooter(Lines):
    """The keys that apply. Textual's Footer would overflow 80 columns without a sign."""

    DEFAULT_CSS = "KeyFooter { dock: bottom; }"

    def paint(self, keys: Keys, width: int) -> None:
        """Those that do not fit are left out from the middle: the last three lead to the rest."""
        entries = [[(f" {key}", ACCENT), (f" {label} ", "")] for key, label in keys]
        while len(entries) > 4 and sum(map(length, entries)) > width:
            del entries[-4]
        self.show([strip([part for entry in entries for part in entry], width)])
