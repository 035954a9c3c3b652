"""The arguments that every long call takes."""

import threading
from collections.abc import Callable
from typing import TypedDict

from millplan.solver.control import SolveControl


class ControlOptions(TypedDict, total=False):
    """`progress` is told each phase, and setting `cancel` stops the work."""

    time_limit: float | None
    progress: Callable[[str], None] | None
    cancel: threading.Event | None


def control_from(given: ControlOptions) -> SolveControl:
    for name in given.keys() - ControlOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    return SolveControl(
        given.get("time_limit"), given.get("cancel") or threading.Event(), given.get("progress")
    )
