"""What every template refuses. A refusal names the argument, and so the form's line, at fault."""

import math
from collections.abc import Sequence

from millplan import TABLES, Data, PlanError, Problem


def refusal(argument: str, text: str) -> PlanError:
    return PlanError([Problem(text, field=argument)])


def check_name(data: Data, table: str, name: str) -> None:
    noun = TABLES[table].noun
    if not name.strip():
        raise refusal("name", f"The {noun} needs a name.")
    if data.keys(table, **{noun: name}):
        raise refusal("name", f'The {noun} "{name}" exists already. Choose another name.')


def check_limits(least: float | None, most: float | None) -> None:
    if least is None and most is None:
        raise refusal("least", 'Fill in "at least", "at most" or both.')
    if least is not None and least > (math.inf if most is None else most):
        raise refusal("least", '"At least" is above "at most". Lower the one or raise the other.')


def periods_between(data: Data, first: str | None, last: str | None) -> Sequence[str]:
    """Both ends count. None is the plan's own first or last period."""
    start = data.times.index(first) if first else 0
    stop = data.times.index(last) + 1 if last else len(data.times)
    if start >= stop:
        raise refusal("last", f"{last} comes before {first}. Give the earlier period first.")
    return data.times[start:stop]
