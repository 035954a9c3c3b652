"""Where the periods that a file lists go among those that a plan has."""

from millplan.edits.draft import Draft
from millplan.edits.records import move_records
from millplan.schema.problems import Problem
from millplan.schema.tables import TIMES


def order_periods(draft: Draft, given: list[int]) -> list[Problem]:
    """A list of all the periods sets their order. A shorter one can only add periods at the end."""
    times, old = list(draft.data.times), set(draft.start.times)
    if len(given) == len(times):
        if given != times:
            move_records(draft, TIMES, given, 0)
        return []
    new = [index for index, time in enumerate(given) if time not in old]
    tail = given[max(new[0] - 1, 0) :] if new else []
    if tail == times[len(times) - len(tail) :]:
        return []
    name = draft.data.records[TIMES.name].name(given[new[0]])
    message = (
        f"It is not clear where the new period {name} goes. List all the periods in their order, "
        "or only the new ones to put them last."
    )
    return [Problem(message, TIMES.name, field="time")]
