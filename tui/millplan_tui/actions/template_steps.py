"""The steps that every template's questions are made of: choosing quantities, and the last form."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import count

from millplan import TABLES, Data, Edit, Place, PlanError
from millplan_tui.actions.new_record import point_at
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.form import Form, Question
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.quantities import Quantity
from millplan_tui.styles import WARNING
from millplan_tui.templates import rules
from millplan_tui.templates.answers import Line, read_answers

LONGEST_NAME = 40
MOST_NAMED = 4


def free_name(data: Data, table: str, wanted: str) -> str:
    wanted = wanted[:LONGEST_NAME].strip()
    names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
    return next(name for name in names if not data.keys(table, **{TABLES[table].noun: name}))


def named(names: Sequence[str]) -> str:
    rest = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + rest


def refuse_if_uncountable(session: Session, chosen: Collection[Quantity]) -> None:
    """To count whether an activity runs takes a bound on its level. The check names the cure."""
    if running := [each for each in chosen if each.field == "running"]:
        with session.plan.edit() as trial:
            name = free_name(session.plan.data, "rules", "Trial")
            rules.rule(trial, session.plan.data, name, dict.fromkeys(running, 1.0))
            trial.discard()
        if trial.problems:
            raise PlanError(trial.problems[0].message)


def pick_one(
    session: Session,
    title: str,
    offered: Sequence[Quantity],
    picked: Callable[[Quantity], object],
    note: str = "",
) -> None:
    def pick(quantity: Quantity) -> None:
        refuse_if_uncountable(session, [quantity])
        picked(quantity)

    _refuse_if_none(offered)
    choices = [Choice(each.words(session.data), partial(pick, each)) for each in offered]
    session.ui.ask(Picker(title, choices, note=note))


def _refuse_if_none(offered: Sequence[Quantity]) -> None:
    if not offered:
        raise PlanError(
            "The plan has nothing that this could be about. Add materials with prices, "
            "activities or projects first."
        )


def pick_several(
    session: Session,
    title: str,
    offered: Sequence[Quantity],
    done: Callable[[list[Quantity]], object],
    after_each: Callable[[list[Quantity], Callable[[], None]], object] = lambda _, go_on: go_on(),
) -> None:
    """Asks again after each choice. `after_each` may ask about the choice before it goes on."""
    _refuse_if_none(offered)
    words = {each: each.words(session.data) for each in offered}

    def ask(chosen: list[Quantity]) -> None:
        def pick(more: list[Quantity]) -> None:
            refuse_if_uncountable(session, more)
            after_each(more, partial(ask, [*chosen, *more]))

        def all_that_match(text: str) -> list[Choice]:
            parts = text.casefold().split()
            found = [each for each in left if all(p in words[each].casefold() for p in parts)]
            return [Choice(f"All {len(found):,} of these", partial(pick, found))][: len(found) > 1]

        taken = set(chosen)
        left = [each for each in offered if each not in taken]
        if not left:
            done(chosen)
            return
        choices = [Choice(words[each], partial(pick, [each])) for each in left]
        note, finish = "Choose one. You can then add more.", None
        if chosen:
            note = f"So far: {named([words[each] for each in chosen])}."
            finish = Choice("That is all", partial(done, chosen), "or choose one more")
        session.ui.ask(Picker(title, choices, all_that_match, note, done=finish))

    ask([])


def ask_last(
    session: Session,
    title: str,
    write: Callable[..., str],
    lines: Sequence[Line],
    name: str,
    table: str = "rules",
    caution: Callable[..., str] = lambda **_: "",
) -> None:
    """The form that ends a template. `write` gets the edit, the data and the answers by name.

    It is saved as one step. `caution` gets the answers too, and what it gives is said afterwards.
    """
    noun, suggested = TABLES[table].noun, free_name(session.data, table, name)
    lines = [*lines, Line("name", "name", f"What the {noun} is called.", str, suggested, True)]

    def submit(texts: dict[str, str]) -> None:
        answers, made = read_answers(lines, texts), []

        def change(edit: Edit) -> None:
            made.append(write(edit, session.data, **answers))

        if save(session, change, description=f"Added {noun} {answers['name']}"):
            session.nav.show(tab="Periods")
            session.position.in_list = True
            point_at(session, Place(table, (made[0],)))
            if text := caution(**answers):
                session.say(f"Added {answers['name']}. {text}", WARNING)

    questions = [
        Question(each.argument, each.label, partial(_help, each), each.text) for each in lines
    ]
    session.ui.ask(Form(title, questions, submit))


def _help(line: Line, _: str) -> str:
    return line.help
