"""Textual line filters, which change text on its way to the terminal."""

from collections.abc import Callable

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter


class TextFilter(LineFilter):
    """Passes all text through a function that keeps its width."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        super().__init__()
        self._convert = convert

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(self._convert(text), style, control) for text, style, control in segments]
