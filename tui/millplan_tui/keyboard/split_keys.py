"""Recognising an arrow key that a slow link has cut into Escape, `[` and `B`."""

import re

from textual import events

_BEGUN = re.compile(r"|O|\[[0-9;]{0,4}")
_WHOLE = re.compile(r"O[A-DFHPQ]|\[[0-9;]*[A-DFHZ]|\[[0-9;]+~")
_KEYS = {
    "A": "up", "B": "down", "C": "right", "D": "left", "H": "home", "F": "end", "Z": "shift+tab",
    "P": "f1", "Q": "f2", "1~": "home", "4~": "end", "3~": "delete", "5~": "pageup",
    "6~": "pagedown",
}  # fmt: skip
_MODIFIERS = {"1;2": "shift+", "1;5": "ctrl+"}


class SplitKeys:
    """Watches the characters that follow an Escape. It goes by them alone, and not by a clock.

    Each is handled as the key that it is. Only the last of a sequence shows that they were one
    key, and no command has such a last character. The app then takes the others back.
    """

    def __init__(self) -> None:
        self._since_escape: str | None = None

    def completed_by(self, key: events.Key) -> str | None:
        """The name of the key that this one completes, if any."""
        before, self._since_escape = self._since_escape, None
        if key.key == "escape":
            self._since_escape = ""
        elif before is not None and key.is_printable:
            sequence = f"{before}{key.character}"
            if _WHOLE.fullmatch(sequence):
                modifier = _MODIFIERS.get(sequence[1:4], "")
                return modifier + _KEYS.get(sequence[4 if modifier else 1 :], "unknown")
            if _BEGUN.fullmatch(sequence):
                self._since_escape = sequence
        return None
