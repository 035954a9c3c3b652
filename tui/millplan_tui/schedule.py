"""What runs where in each period, for the app and the command line alike."""

import math

from millplan import Data, Place, Result
from millplan_tui.bounds import maximum_of

WIDTH = 5


def bar(data: Data, result: Result, key: tuple[str, ...], time: str) -> str:
    """The part of its facility's time that an activity takes."""
    level = result.value(Place("activities", key, "level", time))
    if not level:
        return ""
    rate, setup = (
        float(data.cell(Place("activities", key, name, time)).value or 0)
        for name in ("rate", "setup_capacity")
    )
    in_use = Place("facilities", key[:1], "used", time)
    used, most = result.value(in_use) or 0.0, maximum_of(data, result, in_use) or 0.0
    whole = max(used, most if math.isfinite(most) else 0.0)
    share = (level / (rate or 1) + setup) / whole if whole else 1.0
    return "█" * max(1, min(WIDTH, round(WIDTH * share)))
