"""The base of the widgets that paint their own lines."""

from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget


class Lines(Widget):
    """Is as large as the lines that it is given, and sends the terminal only those that changed."""

    DEFAULT_CSS = "Lines { width: 0; height: 0; }"

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[Strip] = []

    def show(self, lines: list[Strip]) -> None:
        old, self._lines = self._lines, [line.simplify() for line in lines]
        width, height = _size(lines)
        if (width, height) != _size(old):
            self.styles.width, self.styles.height = width, height
            self.refresh()
        elif changed := [y for y, line in enumerate(self._lines) if list(line) != list(old[y])]:
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def render_line(self, y: int) -> Strip:
        return self._lines[y] if y < len(self._lines) else Strip.blank(self.size.width)

    def render_lines(self, crop: Region) -> list[Strip]:
        # There is no border or padding to add, and skipping that step halves the time of a key.
        lines = [self.render_line(y).crop_extend(crop.x, crop.right, None) for y in crop.line_range]
        for each in self.get_line_filters():
            lines = [line.apply_filter(each, self.background_colors[1]) for line in lines]
        return lines

    def on_focus(self, event: events.Focus) -> None:
        event.prevent_default()  # the lines show the focus, and it would resend them all

    def on_blur(self, event: events.Blur) -> None:
        event.prevent_default()

    def on_hide(self, event: events.Hide) -> None:
        event.prevent_default()  # it comes late, and would take a focus given since


def _size(lines: list[Strip]) -> tuple[int, int]:
    return (lines[0].cell_length, len(lines)) if lines else (0, 0)
