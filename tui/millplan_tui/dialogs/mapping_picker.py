"""Asking what a source's own column or sheet stands for."""

from collections.abc import Callable
from functools import partial

from rich.cells import cell_len

from millplan import TABLES, UnknownName, printable
from millplan_tui.dialogs.dialog import WIDTH
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.text import fit
from millplan_tui.vocabulary import in_screen_words


class MappingPicker(Picker):
    """A few of its values, above the likely targets, skipping it, and all the other targets.

    `submit` gets the target, or None to skip it.
    """

    def __init__(
        self, unknown: UnknownName, where: str, count: str, submit: Callable[[str | None], object]
    ) -> None:
        def choice(target: str, note: str) -> Choice:
            return Choice(_label(target), partial(submit, target), in_screen_words(note))

        others = [each for each in unknown.choices if each not in unknown.likely]
        choices = [
            *(choice(each, f"likely: {_meaning(each, where)}") for each in unknown.likely),
            Choice("Skip it", partial(submit, None), "plan without what it holds"),
            *(choice(each, _meaning(each, where)) for each in others),
        ]
        place = f" in {where}" if where and unknown.kind == "column" else ""
        lines = [
            f'"{unknown.name}"{place} holds:',
            "   ".join(unknown.samples) or "nothing yet",
            "The plan remembers your answer for the next import.",
        ]
        note = "\n".join(fit(printable(line), min(cell_len(line), WIDTH)) for line in lines)
        super().__init__(f"What is this {unknown.kind}? {count}", choices, note=note)

    def _most_lines(self) -> int:
        return super()._most_lines() - 2  # for the longer note


def _label(target: str) -> str:
    """In the screens' words, with the name that files use where that is another."""
    table, _, column = target.rpartition(".")
    label = in_screen_words(column)
    if table:
        return f"{label}, of {in_screen_words(table)}"
    return label if label == column.replace("_", " ") else f"{label} ({column})"


def _meaning(target: str, where: str) -> str:
    """A target is a table, a column, or table.column."""
    if target in TABLES:
        return TABLES[target].help
    table, _, column = target.rpartition(".")
    homes = [TABLES[name] for name in (table, where) if name in TABLES] + list(TABLES.values())
    home = next((each for each in homes if column in each.columns), None)
    if home and column in home.by_name:
        return home.by_name[column].help
    return "the period" if column == "time" else "a name"
