"""What really happened, such as a stock count, set against what was planned."""

import os

from millplan.api.opening import import_data
from millplan.api.plan import Plan
from millplan.checks.diagnose import data_warnings
from millplan.common.wording import quoted
from millplan.data.links import rows_referring
from millplan.data.snapshot import Snapshot
from millplan.edits.differences import Difference
from millplan.exchange.read_options import ReadOptions
from millplan.schema.names import nearest
from millplan.schema.problems import DataError, Problem, errors_in
from millplan.schema.tables import MATERIALS


def apply_actuals(
    plan: Plan, source: str | os.PathLike[str], options: ReadOptions
) -> tuple[list[Difference], list[Problem]]:
    """Imports them as an update. Returns where they differ, and the warnings about the file."""
    planned = plan._session.current()
    imported = import_data(
        source, plan, mode="update",
        encoding=options.encoding, decimal=options.decimal, mappings=options.mappings,
    )  # fmt: skip
    data = plan._session.current()
    of_data = set(data_warnings(data))
    problems = [each for each in imported.warnings if each not in of_data]
    if problems and not imported.differences:
        message = (
            "The actuals change nothing, and part of them was not read. Say what it stands for "
            'with --map, as in --map "Counted=initial_inventory", or skip it with --ignore.'
        )
        problems.append(Problem(message))
    problems += _strangers(planned, data)
    if errors_in(problems):
        raise DataError(problems)
    return [e for e in imported.differences if e.before != e.after or not e.place.field], problems


def _strangers(planned: Snapshot, data: Snapshot) -> list[Problem]:
    """Materials that only the count has. A misspelt one would leave the planned stock standing."""
    known, records = planned.records[MATERIALS.name], data.records[MATERIALS.name]
    new = set(records.ids) - set(known.ids)
    new -= {key[part] for _, key, part in rows_referring(data, MATERIALS, new)} if new else new
    names, problems = [known.name(each) for each in known.ordered], []
    for name in map(records.name, sorted(new)):
        start = f"The actuals have a material {quoted(name)}, which the plan has not."
        if match := nearest(name, names, 0.8):
            cure = f"Did you mean {quoted(match)}? If not, take it out, or give it a price too."
            problems.append(Problem(f"{start} {cure}"))
        else:
            problems.append(Problem(f"{start} It is added, with no use.", severity="warning"))
    return problems
