"""The limits on a plan's size, checked before any array is made for it."""

from millplan.data.pairs import paired_activities
from millplan.data.snapshot import Snapshot
from millplan.schema import limits
from millplan.schema.problems import DataError, Problem
from millplan.schema.tables import ACTIVITY_NAMES, CHANGEOVERS, TIMED, TIMES


def refuse_oversize(data: Snapshot) -> None:
    periods = len(data.rows[TIMES])
    if periods > limits.PERIODS:
        message = f"{periods:,} periods are more than the limit of {limits.PERIODS:,}."
        raise DataError([Problem(f"{message} Use longer ones.", TIMES.name)])
    paired = paired_activities(data.records[ACTIVITY_NAMES.name], data.rows[CHANGEOVERS])
    pairs = sum(len(each) * (len(each) - 1) for each in paired)
    if periods * (pairs + sum(map(len, data.rows.values()))) <= limits.RECORD_PERIODS // 2:
        return
    lines = pairs + sum(len(data.lines(table)) for table in TIMED if table is not CHANGEOVERS)
    if lines * periods > limits.RECORD_PERIODS:
        raise DataError(
            f"{lines:,} records and links over {periods:,} periods come to {lines * periods:,}, "
            f"more than the limit of {limits.RECORD_PERIODS:,}. Use fewer periods, or split the "
            "plan."
        )
