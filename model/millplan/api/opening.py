"""Opening, making and importing plans."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from millplan.api.examples import example_folder
from millplan.api.importing import Imported, import_into, read_into
from millplan.api.plan import Plan
from millplan.data.case_tree import BASE, BASE_NAME, CaseTree
from millplan.exchange.csv_writing import DecimalMark, refuse_unknown_mark
from millplan.exchange.read_options import ReadOptions
from millplan.exchange.suffixes import CSV_SUFFIXES, WORKBOOK_SUFFIXES
from millplan.files.writing import refuse_to_overwrite
from millplan.schema.problems import FileError
from millplan.store.mappings import remember
from millplan.store.planfile import PlanFile, identify
from millplan.store.session import Session

Location = str | os.PathLike[str]
Mappings = Mapping[str, str | None]


def is_scenario(source: Location) -> bool:
    """Whether this is a folder, CSV file or workbook, as opposed to a plan file."""
    path = Path(source)
    if os.path.isdir(path):
        return True
    is_table = path.suffix.lower() in CSV_SUFFIXES + WORKBOOK_SUFFIXES
    return is_table and os.path.isfile(path) and identify(path) is None


def _read_options(
    source: Location, encoding: str | None, decimal: DecimalMark | None, mappings: Mappings | None
) -> ReadOptions:
    if decimal is not None:
        refuse_unknown_mark(decimal)
    if mappings and os.path.isfile(source) and not is_scenario(source):
        raise FileError(
            f"{source} is no CSV file or workbook, so it has no names to map. Leave --map and "
            "--ignore out."
        )
    return ReadOptions(encoding, decimal, dict(mappings or {}))


def open(
    source: Location,
    *,
    case: str | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    mappings: Mappings | None = None,
    read_only: bool = False,
) -> Plan:
    """A plan file, or a scenario. Changes to a scenario stay in memory.

    `encoding` and `decimal` are a scenario's code page and decimal mark. `mappings` takes its own
    names of columns and sheets to a key, field or table of ours, or to None to skip them.
    With `read_only` a plan file stays as it is, even in an older format. Results stay in memory.

    Raises FileError, or DataError with every problem of a scenario that has errors.
    """
    path, options = Path(source), _read_options(source, encoding, decimal, mappings)
    if is_scenario(path):
        session = Session(PlanFile.in_memory())
        with session.revising(undoable=False) as revision:
            warnings = read_into(revision, BASE, path, True, options)
            session.commit(revision, f"Imported {path.resolve().name}")
            remember(session.file, options.mappings)
    else:
        session, warnings = Session(PlanFile.open(path, read_only)), []
    with contextlib.ExitStack() as unless_opened:
        plan = unless_opened.enter_context(Plan(session, warnings, path))
        if case is not None:
            plan.case = case
        unless_opened.pop_all()
    return plan


def new(path: Location, *, example: str | None = None, force: bool = False) -> Plan:
    """Makes a plan file, empty or as a copy of an example, and opens it."""
    refuse_to_overwrite(Path(path), force)
    with open(example_folder(example)) if example else Plan(Session(PlanFile.in_memory())) as plan:
        plan.backup(path, force=force)
    return Plan(Session(PlanFile.open(Path(path))))


def import_data(
    source: Location,
    plan: Location | Plan,
    *,
    mode: Literal["update", "replace"] | None = None,
    dry_run: bool = False,
    case: str | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    mappings: Mappings | None = None,
) -> Imported:
    """All or nothing. A plan that exists needs a mode, and is backed up before it is replaced.

    The data goes into `case`; by default base, or for an open plan, the case that it is in.
    The source is read as `open` reads it. The plan remembers `mappings` for later imports.
    """
    options = _read_options(source, encoding, decimal, mappings)
    is_new = not isinstance(plan, Plan) and not os.path.lexists(plan)
    if is_new and (mode == "update" or case not in (None, BASE_NAME)):
        raise FileError(
            f"There is no plan {plan} to update. Leave --update and --case out to make it."
        )
    if not is_new and mode not in ("update", "replace"):
        name = plan.path if isinstance(plan, Plan) else plan
        raise FileError(
            f"{name} exists already. Merge into it with --update, or start it afresh with "
            "--replace."
        )
    content: Path | CaseTree = Path(source)
    if not is_scenario(source):
        with open(source) as other:
            content = other._session.case_tree()
            if is_new:
                options = ReadOptions(mappings=other.mappings)

    with contextlib.ExitStack() as stack:
        if isinstance(plan, Plan):
            target = plan
        else:
            original = Path(source) if isinstance(content, CaseTree) else None
            file = PlanFile.in_memory(original) if is_new else PlanFile.open(Path(plan))
            target = stack.enter_context(Plan(Session(file)))
        if case is not None:
            stack.callback(setattr, target._session, "case", target._session.case)
            target.case = case
        name, replace = Path(source).resolve().name, mode != "update"
        imported = import_into(target._session, content, name, replace, dry_run, options)
        if is_new and not dry_run and not isinstance(plan, Plan):
            target.backup(plan)
    return imported
