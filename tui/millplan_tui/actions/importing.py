"""Importing from inside the app: questions about what is unclear, a preview, and the import."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Generic, Literal, TypeVar

import millplan
from millplan import TABLES, Imported, PlanError, Problem
from millplan_tui.actions import solving
from millplan_tui.actions.session import Session, Shell
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.mapping_picker import MappingPicker
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.state.jobs import Job
from millplan_tui.text import plural
from millplan_tui.vocabulary import in_screen_words, refusal_text

MOST_LISTED = 200
MOST_SUMMED_UP = 8  # fields
Answers = Mapping[str, str | None]


Done = TypeVar("Done")


@dataclass(frozen=True)
class Reading(ABC, Generic[Done]):
    """Work under way that reads a user's files, with the answers that they have given so far.

    `call` does it, and has all its arguments but `mappings` and `dry_run`.
    """

    doing: ClassVar[str]
    ui: Shell
    call: partial[Done]
    done: Callable[[Done], object]
    answers: Answers = field(default_factory=dict)
    remembered: Answers = field(default_factory=dict)

    def run(self) -> None:
        """Writes it, unless it raises questions."""
        self._submit(False, self.done)

    def preview(self) -> None:
        self._submit(True, self._confirm)

    def _submit(self, dry_run: bool, then: Callable[[Done], object]) -> None:
        def work(**_: Any) -> Done:
            return self.call(mappings=self.answers, dry_run=dry_run)

        self.ui.jobs.submit(Job(self.doing, work, then, self._refused))

    def _refused(self, error: Exception) -> None:
        problems = error.problems if isinstance(error, PlanError) else []
        errors = [each for each in problems if each.severity == "error"]
        names: dict[str, Problem] = {}
        for each in errors:
            if each.unknown and each.unknown.name not in self.answers:
                names.setdefault(each.unknown.name, each)
        doubtful = [each for each in errors if each.decimal_doubt]
        self.ui.status.clear()
        if names:
            self.ui.offer(self._question(list(names.values()), 0))
        elif doubtful and self.call.keywords.get("decimal") is None:
            self.ui.offer(self._mark_question(doubtful[0]))
        else:
            self._give_up(error)

    def _give_up(self, error: Exception) -> None:
        """For a refusal that no answer would cure."""
        raise error

    def _mark_question(self, doubtful: Problem) -> Picker:
        def choice(label: str, mark: str, note: str) -> Choice:
            return Choice(label, replace(self, call=partial(self.call, decimal=mark)).preview, note)

        choices = [
            choice("Decimal point", ".", "1,200 is 1200, and 1.200 is 1.2"),
            choice("Decimal comma", ",", "1.200 is 1200, and 1,200 is 1.2"),
        ]
        note = str(replace(doubtful, message=doubtful.decimal_doubt or ""))
        return Picker("Which decimal mark do the files have?", choices, note=note)

    def _question(self, problems: Sequence[Problem], at: int) -> MappingPicker:
        unknown = problems[at].unknown
        assert unknown is not None

        def submit(target: str | None) -> None:
            answered = replace(self, answers={**self.answers, unknown.name: target})
            if at + 1 < len(problems):
                self.ui.ask(answered._question(problems, at + 1))
            else:
                answered.preview()

        count = f"{at + 1} of {len(problems)}"
        return MappingPicker(unknown, problems[at].table or "", count, submit)

    @abstractmethod
    def _confirm(self, trial: Done) -> None:
        """Shows the dry run, and offers to `run`."""


@dataclass(frozen=True)
class Import(Reading[Imported]):
    """An import under way, by `millplan.import_data`."""

    doing = "Importing"
    put_aside: Callable[["Import"], object] | None = None  # keeps a refused one for another try

    def _give_up(self, error: Exception) -> None:
        if self.put_aside is None or not isinstance(error, PlanError):
            raise error
        self.put_aside(self)
        advice = "Mend this in the file or in the plan, and press I to try again."
        self.ui.read("Nothing was changed", f"{advice}\n\n{_without_flags(refusal_text(error))}")

    def _confirm(self, trial: Imported) -> None:
        names = {**self.remembered, **self.answers}
        lines = _summary(trial)
        lines += [_reading(name, target) for name, target in names.items()]
        lines += [f"Warning: {_without_flags(str(each))}" for each in trial.warnings]
        if trial.differences:
            heading, verb = f"Changes: {len(trial.differences):,}", "import"
            lines += _changes(trial, names)
        else:
            heading, verb = "Nothing to import", "remember the answers"
            lines.append("It would change nothing.")
        if trial.differences or self.answers:
            self.ui.offer(Confirm(heading, "\n".join(lines), verb, self.run))
        else:
            self.ui.read(heading, "\n".join(lines))


def _without_flags(text: str) -> str:
    """The app has no --ignore, but skips a sheet whose name says that it holds notes."""
    cure = 'put "notes" in the name of the sheet'
    text = text.replace("use --ignore", cure)
    return text.replace("skip a sheet with --ignore", f"{cure} to skip")


def _summary(trial: Imported) -> list[str]:
    """A line for each field that changes, as warnings can push the changes out of sight."""
    owners: dict[str, list[str]] = {}
    for each in trial.differences:
        table, key, name, _ = each.place
        if each.kind == "changed" and name and key and table in TABLES:
            owners.setdefault(TABLES[table].by_name[name].label, []).append(", ".join(key))
    if not trial.warnings or not 0 < len(owners) <= MOST_SUMMED_UP:
        return []
    lines = []
    for label, names in owners.items():
        first, *rest = dict.fromkeys(names)
        whose = " and ".join([first, *(rest if len(rest) < 2 else [f"{len(rest):,} more"])])
        lines.append(f"{label.capitalize()}: {plural(len(names), 'change')}, for {whose}.")
    return [*lines, ""]


def _changes(trial: Imported, names: Answers) -> list[str]:
    """Those to the fields that names were mapped to come first, as the ones to check."""
    mapped = {target.rpartition(".")[2] for target in names.values() if target}
    changes = sorted(trial.differences, key=lambda each: each.place.field not in mapped)
    lines = [in_screen_words(str(each)) for each in changes[:MOST_LISTED]]
    rest = Counter(each.place.table for each in changes[MOST_LISTED:])
    return lines + [f"... and {count:,} more in {table}" for table, count in rest.items()]


def _reading(name: str, target: str | None) -> str:
    return f'"{name}" is read as {in_screen_words(target)}.' if target else f'"{name}" is skipped.'


def ask_mode(session: Session, source: Path) -> None:
    preview = partial(_preview, session, source)
    choices = [
        Choice("Update", partial(preview, "update"), "merge its rows; blanks change nothing"),
        Choice("Replace", partial(preview, "replace"), "all the data, after a backup"),
    ]
    for name, target in session.plan.mappings.items():
        note = f"now read as {in_screen_words(target)}" if target else "now skipped"
        choices.append(Choice(f'Forget "{name}"', partial(_forget, session, source, name), note))
    session.ui.ask(Picker(f"Import {source.name}", choices))


def _forget(session: Session, source: Path, name: str) -> None:
    session.plan.forget_mappings([name])
    session.say(f'The next import asks about "{name}" again.')
    ask_mode(session, source)


def _preview(session: Session, source: Path, mode: Literal["update", "replace"]) -> None:
    def done(imported: Imported) -> None:
        session.refresh()
        backup = f" The plan as it was is in {imported.backup}." if imported.backup else ""
        undo = " u undoes it." if imported.differences else ""
        count = len(imported.differences)
        session.say(f"Imported {source.name}. Changes: {count:,}.{undo}{backup}")
        solving.keep_up(session)

    def put_aside(refused: Import) -> None:
        session.options.refused_import = source, refused.preview

    call = partial(millplan.import_data, source, session.plan, mode=mode)
    Import(session.ui, call, done, remembered=session.plan.mappings, put_aside=put_aside).preview()
