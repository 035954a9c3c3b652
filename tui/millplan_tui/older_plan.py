"""Opening an older plan, and what has changed since as a table, for the app and the commands."""

from __future__ import annotations  # so that the studies are imported only when used

import contextlib
from collections.abc import Sequence
from pathlib import Path

import millplan
from millplan_tui.studies import Line, Report, bridge_rows, money_decimals
from millplan_tui.text import signed

BAR = 12


def open_older(source: str | Path, case: str | None, usual: str) -> millplan.Plan:
    """Its file is never written to. With no `case` it is in the `usual` one, if it has that."""
    plan = millplan.open(source, case=case, read_only=True)
    if case is None:
        with contextlib.suppress(millplan.DataError):
            plan.case = usual
    return plan


def changes_report(found: millplan.PlanComparison, money: str, most: int, rest: str) -> Report:
    """Each list stops after `most` lines. `rest` says where the others are."""
    lines: list[Line | str] = []
    notes = [f"From {found.names[0]} to {found.names[1]}.", *found.notes]
    if bridge := found.bridge(money):
        decimals = money_decimals([bridge.old, bridge.new])
        shown = bridge.rounded(decimals)
        rows = zip(bridge_rows(shown, decimals), shown.bars(BAR), strict=True)
        lines += [Line([label, "", "", amount, bar]) for (label, amount), bar in rows]
        notes[0] += f" {found.explanation(money)}"
        if origin := shown.waterfall()[0][0]:
            notes[0] += f" The bars begin at {millplan.format_number(origin, 12)}."
    gone = {each.place.key for each in found.only_old}

    def section(heading: str, own: Sequence[Line], count: int) -> None:
        if count > most:
            heading += f": the first {most:,} of {count:,}; {rest}"
        lines.extend([heading if count else f"{heading}: none", *own])

    data, plan = found.data_changes, found.plan_changes
    if data or found.times:
        section("changes in the data", [_line(each, set()) for each in data[:most]], len(data))
    if found.times and found.old.summary and found.new.summary:
        section(
            "changes in the plan's totals", [_line(each, gone) for each in plan[:most]], len(plan)
        )
    for name, only in zip(found.names, (found.only_old, found.only_new), strict=True):
        if only:
            own = [Line([each.label, "", "", "", each.kind]) for each in only[:most]]
            section(f"only in {name}", own, len(only))
    return Report(["", "old", "new", "change", "when"], lines, notes)


def _line(change: millplan.ValueChange, gone: set[tuple[str, ...]]) -> Line:
    """It leads to its cell, unless that is of a record or link that is `gone`."""
    label = f"{change.label}, {change.unit}" if change.unit else change.label
    difference = "" if change.difference is None else signed(change.difference, 5)
    cells = [label, *change.texts, "timing" if change.difference == 0 else difference, change.when]
    key = change.place.key
    return Line(cells, change.place if gone.isdisjoint([key, *zip(key)]) else None)
