"""The warning that a lead time is too long for the plan."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.checks.warnings.grouping import grouped
from millplan.data.snapshot import Snapshot
from millplan.schema import tables as t


def lead_time_warnings(data: Snapshot) -> Iterator[Fault]:
    """Activities of which nothing arrives within the horizon, whenever they run."""
    activities, count = data.arrays(t.ACTIVITIES), len(data.times)
    if not activities.uses("lead_time"):
        return
    can_run = activities.exists & (activities["max"] > 0)
    arrives = can_run & (np.arange(count) + activities["lead_time"] < count)
    makes = np.isin(np.arange(len(can_run)), data.line_numbers(t.ACTIVITY_OUTPUTS, "activity"))
    text = (
        "The lead_time of {what} puts all that is started in {when} after the last period, where "
        "it is lost. A lead time counts periods: shorten it, or add periods."
    )
    late = can_run & (makes & ~arrives.any(axis=1))[:, None]
    yield from grouped(data, t.ACTIVITIES, "lead_time", late, text)
