"""Where a steady plan departs from the best one, which is the plan that has reasons."""

import math

from millplan.explain.phrases import measured
from millplan.explain.why.subjects import subject_of
from millplan.results.result import Result
from millplan.schema.families import BALANCE
from millplan.schema.problems import Place


def departure(shown: Result, best: Result, asked: Place) -> str:
    """What goes before an answer about the best plan. Empty if both plans have the same there."""
    if shown is best:
        return ""
    family, place = subject_of(asked)
    for time in () if family is BALANCE else [place.time] if place.time else shown.times:
        own, other = (each.value(place._replace(time=time)) or 0.0 for each in (shown, best))
        if not math.isclose(own, other, rel_tol=1e-7):
            words = family.some if own else family.none
            fact = words.format(*place.key, amount=measured(shown._data, place, own, 6))
            return f"{fact} in {time}, to stay near the accepted plan. In the best plan: "
    return ""
