"""Numbers that may differ from period to period, and sets of periods, as parts of a sentence."""

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.common.wording import format_number, spans
from millplan.data.naming import time_names
from millplan.data.snapshot import Snapshot

DIGITS = 10


def amount(values: Floats | float, unit: str = "") -> str:
    """Such as "5 t", or where the values differ, "5 to 8 t"."""
    ends = (format_number(float(each), DIGITS) for each in (np.min(values), np.max(values)))
    return f"{' to '.join(dict.fromkeys(ends))} {unit}".rstrip()


def periods(data: Snapshot, where: Mask, all_of_them: str = "every period") -> str:
    """Such as "Jan to Mar and May"."""
    if where.all() and len(where) > 1:
        return all_of_them
    return spans(time_names(data), np.flatnonzero(where).tolist())
