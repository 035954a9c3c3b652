"""Renaming, copying, deleting and reordering."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from millplan import TABLES, Edit, Place
from millplan_tui.actions import rule_links
from millplan_tui.actions.adding import pick_last_key, prepare
from millplan_tui.actions.new_record import point_at
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.vocabulary import in_screen_words

MOST_LISTED = 40


def record_at_cursor(session: Session) -> Place | None:
    """That of the row, or if the rows are only its fields, the record chosen in the list."""
    at, grid = session.position, session.grid
    own = grid.page.record(grid.item) if grid.item is not None else None
    if own and own.table not in TABLES:
        return None
    if own or grid.page.adds or grid.page.adds_at or not at.record:
        return own
    return at.records.page.record(at.record)


def rename(session: Session) -> None:
    _under_new_name(session, "Rename", Edit.rename, "")


def duplicate(session: Session) -> None:
    _under_new_name(session, "Duplicate", Edit.duplicate, " 2")


def _under_new_name(
    session: Session, verb: str, do: Callable[[Edit, Place, str], None], suffix: str
) -> None:
    place = record_at_cursor(session)
    assert place is not None
    table = TABLES[place.table]
    is_link = len(table.keys) > 1

    def submit(name: str, new_material: bool = False) -> None:
        renamed = place._replace(key=(*place.key[:-1], name))

        def change(edit: Edit) -> None:
            if is_link:
                prepare(session, edit, renamed, new_material)
            do(edit, place, name)

        if save(session, change):
            point_at(session, renamed)

    title = f"{verb} {table.noun} {session.data.title(place)}"
    if is_link:
        pick_last_key(
            session,
            place._replace(key=place.key[:-1]),
            f"{title}: to what?" if verb == "Rename" else f"{title}: for what?",
            submit,
        )
    else:
        session.ui.ask(Prompt(title, submit, place.key[-1] + suffix, "The new name:"))


def delete(session: Session) -> None:
    place, seen = record_at_cursor(session), session.data
    assert place is not None
    with session.plan.edit() as trial:
        trial.delete(place)
        trial.discard()
    others = [each for each in trial.differences if (each.place.table, each.place.key) != place[:2]]
    removed = list(
        dict.fromkeys(each.place._replace(time=None) for each in others if each.kind == "removed")
    )
    lines = [f"  {TABLES[each.table].noun} {seen.title(each)}" for each in removed[:MOST_LISTED]]
    if place.table == "times" or len(removed) > MOST_LISTED:
        counts = Counter(each.table for each in removed)
        lines = [f"  {TABLES[table].noun} rows: {count:,}" for table, count in counts.items()]
    if values := sum(each.kind == "changed" for each in others):
        lines.insert(0, f"  typed values: {values:,}")
    text = "\n".join(["With it go:", *lines]) if lines else "Nothing else goes with it."
    if warning := rule_links.what_deleting_changes(seen, place, removed):
        text = f"{warning}\n\n{text}"
    if place.table == "materials" and any(each.table == "activity_inputs" for each in removed):
        text += (
            f"\n\nThose activities will then run without {place.key[0]}, and so cost less. To "
            "stop buying it, set its buy max to 0."
        )
    if place.table == "times" and seen.times[0] == place.key[0] and len(seen.times) > 1:
        text = (
            f"# {place.key[0]} is the first period.\nThe opening stock will then be that at the "
            f"start of {seen.times[1]}. Press @ afterwards to type the new count.\n\n{text}"
        )
    if trial.problems:
        text += f"\n\nThe data will then need mending: {in_screen_words(trial.problems[0].message)}"
    title = f"Delete {TABLES[place.table].noun} {seen.title(place)}?"
    session.ui.ask(
        Confirm(
            title,
            f"{text}\n\nu undoes it.",
            "delete",
            partial(save, session, lambda edit: edit.delete(place), seen),
        )
    )


def on_periods(session: Session) -> bool:
    return session.grid.page.adds == Place("times")


def move_period(session: Session, step: int) -> None:
    if session.grid.item:
        (time,) = session.grid.item
        save(
            session,
            lambda edit: edit.move_time(time, max(0, session.data.times.index(time) + step)),
        )
