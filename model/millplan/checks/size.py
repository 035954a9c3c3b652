"""The limits on a plan's size, checked before any array is made for it."""

from millplan.data.snapshot import Snapshot
from millplan.schema import limits
from millplan.schema.problems import DataError, Problem
from millplan.schema.tables import TIMED, TIMES


def refuse_oversize(data: Snapshot) -> None:
    periods = len(data.rows[TIMES])
    if periods > limits.PERIODS:
        message = f"{periods:,} periods are more than the limit of {limits.PERIODS:,}."
        raise DataError([Problem(f"{message} Use longer ones.", TIMES.name)])
    if periods * sum(map(len, data.rows.values())) <= limits.RECORD_PERIODS // 2:
        return
    lines = sum(len(data.lines(table)) for table in TIMED)
    if lines * periods > limits.RECORD_PERIODS:
        raise DataError(
            f"{lines:,} records and links over {periods:,} periods come to {lines * periods:,}, "
            f"more than the limit of {limits.RECORD_PERIODS:,}. Use fewer periods, or split the "
            "plan."
        )
