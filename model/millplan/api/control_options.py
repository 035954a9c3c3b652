"""The arguments that every long call takes."""

import threading
from collections.abc import Callable
from typing import TypedDict

from millplan.solver.control import SolveControl


class ControlOptions(TypedDict, total=False):
    """Keywords that bound a long call. `progress` is told each phase, and `cancel` stops it."""

    time_limit: float | None
    progress: Callable[[str], None] | None
    cancel: threading.Event | None


def control_from(given: ControlOptions) -> SolveControl:
    for name in given.keys() - ControlOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    cancel = given.get("cancel") or threading.Event()
    return SolveControl(given.get("time_limit"), cancel, given.get("progress"))
