"""The `set` command: values for one row, or changes to them such as +5%."""

from __future__ import annotations

import contextlib
import re

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.editing import report_edit
from millplan_tui.cli.opening import refuse_scenario
from millplan_tui.cli.output import tell


@click.command("set")
@click.argument("plan")
@click.argument("table")
@click.argument(
    "columns", nargs=-1, required=True, callback=options.pairs, metavar="COLUMN=VALUE..."
)
@options.unfinished
@options.case
@options.as_json
def set_row(
    plan: str,
    table: str,
    columns: dict[str, str],
    unfinished: bool,
    case: str | None,
    as_json: bool,
) -> None:
    """Change or add one row. COLUMN= blanks a cell.

    A number can be changed by +5%, -5%, *1.1, /2, +=10 or -=10. What can be a value is one: -5 is
    minus five, and for a ratio such as a yield, +5% is 0.05. Write *1.05 to raise a ratio.

    \b
    millplan set a.plan material_times material=Coil time=Feb buy_price=563
    millplan set a.plan material_times material=Coil buy_price=+5% sell_max+=100
    millplan set a.plan settings interest_rate=2%
    """
    refuse_scenario(plan)
    with millplan.open(plan, case=case) as opened, opened.edit(unfinished=unfinished) as edit:
        notes = _set(edit, opened.data, table, columns)
    tell(*notes)
    differences = edit.differences
    report_edit(differences, differences, edit.problems, as_json)


def _set(edit: millplan.Edit, data: millplan.Data, table: str, given: dict[str, str]) -> list[str]:
    """Returns a note on each value that may have been meant as a change."""
    from millplan_tui.actions.entries import entered

    if given.keys() == {"key", "value"}:  # a row of settings, as its file has it
        given = {given["key"]: given["value"]}
    keys, numbers = dict(given), dict[str, tuple[millplan.Field, str]]()
    for name, text in given.items():
        with contextlib.suppress(millplan.DataError):  # a key, or a name that `set` will refuse
            field = data.field(millplan.Place(table, (), name))
            del keys[name]
            if not field.is_text:
                # The first = ends the name, so buy_price+=10 has left its + there.
                operator = f"{name[-1]}=" if name[-1] in "+-*/" else ""
                numbers[name] = field, operator + text.strip()

    changes = {name: each for name, each in numbers.items() if _is_change(*each)}
    edit.set(table, **{name: text for name, text in given.items() if name not in changes})
    for field, text in changes.values():
        for place, value in entered(data, [data.place(table, field.name, **keys)], text).items():
            edit.put(place, value)
    return [
        f"note: {field.name}={text} is a value, not a change. {_as_change(text)}"
        for name, (field, text) in numbers.items()
        if name not in changes and re.match("[-+][0-9.]", text)
    ]


def _is_change(field: millplan.Field, text: str) -> bool:
    if text.startswith(("*", "/", "+=", "-=")):
        return True
    if not (text.startswith(("+", "-")) and text.endswith("%")):
        return False
    below_zero = text.startswith("-") and bool(text.strip("-0.,% "))
    return not field.ratio or (below_zero and not field.kind.is_signed)


def _as_change(text: str) -> str:
    if text.endswith("%"):
        return "To change a ratio by a part of itself, write one such as *1.05."
    return f"For a change, write {text[0]}={text[1:]}."
