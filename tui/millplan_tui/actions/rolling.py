"""Rolling the plan forward from inside the app: a form, a preview, and then the new plan."""

import os
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import millplan
from millplan import PlanError, Problem, Rolled
from millplan_tui.actions import files
from millplan_tui.actions.importing import Reading
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.form import Form, Question
from millplan_tui.roll_summary import headline, sections
from millplan_tui.vocabulary import in_screen_words

_LIKE = "copy values"


class RollForm(Form):
    """The form for a roll, whose Enter writes nothing yet."""

    keys = (("tab ↑ ↓", "next"), ("enter", "preview"), ("esc", "cancel"))


@dataclass(frozen=True)
class Roll(Reading[Rolled]):
    """A roll under way. Its actuals raise the same questions as an import."""

    doing = "Rolling"

    def _confirm(self, trial: Rolled) -> None:
        lines = [headline(trial)]
        for heading, own in sections(trial, self.call.keywords["actuals"] is not None).items():
            lines += ["", f"# {heading}", *map(_in_form_words, own)]
        _, path = self.call.args
        verb = "write it and go on there"
        self.ui.offer(Confirm(f"Roll forward into {path}?", "\n".join(lines), verb, self.run))


def _in_form_words(text: str) -> str:
    return in_screen_words(text).replace("--like", f'"{_LIKE}" at')


def roll(session: Session) -> None:
    if session.result is None or not session.state.has_plan or session.stale:
        raise PlanError("There is no current plan to roll forward. Press s to solve first.")
    times = session.data.times

    def dropping(text: str) -> str:
        count = int(text) if text.strip().isdecimal() else 0
        if not 0 < count <= len(times):
            return f"How many periods are over: 1 to {len(times):,}."
        return f"The new plan starts from where {times[count - 1]} ends. This one stays as it is."

    notes = {
        "add": "A count, or names such as Jan..Mar. Blank adds as many as are dropped, and 0 none.",
        "like": "From how many periods back: with 12, next January copies this one. Blank "
        "gives new periods the every-period values alone.",
        "actuals": "A file to import last, such as a stock count. Blank keeps the planned stock.",
        "freeze": "How many of the new plan's first periods are committed to go as planned. Blank "
        "leaves them free.",
        "path": "The file for the new plan.",
    }
    questions = [
        Question("by", "periods to drop", dropping, "1"),
        Question("add", "periods to add", lambda _: notes["add"]),
        Question("like", _LIKE, lambda _: notes["like"]),
        Question("actuals", "actuals", lambda _: notes["actuals"]),
        Question("freeze", "periods to freeze", lambda _: notes["freeze"]),
        Question("path", "new plan", lambda _: notes["path"], _suggested_name(session)),
    ]
    session.ui.ask(RollForm("Roll forward", questions, partial(_preview, session)))


def _suggested_name(session: Session) -> str:
    """Beside the plan, with a number that counts the rolls: plant.plan, plant-2.plan."""
    path = None if session.state.scratch else session.plan.path
    found = re.fullmatch(r"(.*?)(?:-([0-9]{1,3}))?", path.stem if path else "plan")
    assert found is not None
    folder, number = path.parent if path else Path(), int(found[2] or 1)
    while os.path.lexists(name := folder / f"{found[1]}-{(number := number + 1)}.plan"):
        pass
    return str(name)


def _refusal(field: str, message: str) -> PlanError:
    return PlanError([Problem(message, field=field)])


def _count(texts: dict[str, str], name: str, most: int, least: int = 1) -> int:
    text = texts[name].strip()
    if not text.isdecimal() or not least <= int(text) <= most:
        raise _refusal(name, f"Type a number of periods, from {least} to {most:,}.")
    return int(text)


def _preview(session: Session, texts: dict[str, str]) -> None:
    most, ui = len(session.data.times), session.ui
    by = _count(texts, "by", most)
    like = _count(texts, "like", most) if texts["like"].strip() else None
    freeze = _count(texts, "freeze", most - by, least=0) if texts["freeze"].strip() else 0
    try:
        millplan.period_names(texts["add"])
    except PlanError as error:
        raise _refusal("add", str(error)) from None
    actuals, name = (os.path.expanduser(texts[each].strip()) for each in ("actuals", "path"))
    if actuals and not os.path.exists(actuals):
        raise _refusal("actuals", f"There is no file or folder {actuals}.")
    if not name or os.path.lexists(name):
        raise _refusal(
            "path", f"{name} exists already. Choose another." if name else "Name a file."
        )
    if not (path := Path(name)).parent.is_dir():
        raise _refusal("path", f"There is no folder {path.parent}.")

    def done(rolled: Rolled) -> None:
        files.adopt_new(ui, path, millplan.open(path, case=rolled.data.case))
        then = "Press ! to see what it lacks." if rolled.errors else "Press s to solve it."
        ui.status.say(f"This is {path}, from {rolled.data.times[0]} on. {then}")

    call = partial(
        millplan.roll, session.plan, path,
        by=by, add=texts["add"].strip() or None, like=like, actuals=actuals or None, freeze=freeze,
    )  # fmt: skip
    Roll(ui, call, done).preview()
