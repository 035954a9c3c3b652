"""Textual's parser of terminal input, mended so that it never loses an Escape."""

from collections.abc import Iterable

from textual import events
from textual._xterm_parser import XTermParser

ESC = "\x1b"
ESCAPE_ALIAS = "ctrl+left_square_bracket"
"""Escape's other name. The stock parser turns a key named "escape" into ^ before a sequence."""


class EscapeKeepingParser(XTermParser):
    """Reads Escape and a key that follows closely as those two keys, and never as Alt.

    Keys typed ahead arrive together. If the Escape before a digit were dropped, that digit would be
    typed into a cell.
    """

    def _sequence_to_key_events(self, sequence: str, alt: bool = False) -> Iterable[events.Key]:
        if len(sequence) == 2 and sequence[0] == ESC and sequence[1] not in "[O":
            alt, sequence = True, sequence[1]
        if alt or sequence == ESC:
            yield events.Key(ESCAPE_ALIAS, None)
        if sequence != ESC:
            yield from super()._sequence_to_key_events(sequence)
