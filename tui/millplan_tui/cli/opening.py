"""Opening a command's SOURCE or PLAN."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import millplan
from millplan_tui.cli.output import problem_lines, tell


def refuse_scenario(plan: str) -> None:
    if millplan.is_scenario(plan):
        raise millplan.FileError(
            f"{plan} is a scenario, not a plan file. Make one with: millplan import {plan} my.plan"
        )


def reading_warnings(source: str, plan: millplan.Plan) -> list[millplan.Problem]:
    """What was skipped or guessed in reading a scenario. A plan file's were told at its import."""
    return plan.check() if millplan.is_scenario(source) else []


@contextlib.contextmanager
def open_and_warn(
    source: str, case: str | None = None, **reading: Any
) -> Iterator[tuple[millplan.Plan, list[millplan.Problem]]]:
    """The plan, and the warnings again for a report in JSON."""
    with millplan.open(source, case=case, **reading) as plan:
        warnings = reading_warnings(source, plan)
        tell(*problem_lines(warnings))
        yield plan, warnings
